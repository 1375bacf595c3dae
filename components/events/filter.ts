import { DAY, HOUR, MINUTE } from "@/lib/base/clock";
import type { EventFilter } from "@/lib/domain/enums";
import type { NamedResource } from "@/lib/services/events/choices";

export const FILTER_NAMES = [
  "search",
  "q",
  "connectionId",
  "type",
  "destinationId",
  "status",
  "routed",
  "responseStatus",
  "mode",
  "from",
  "to",
] as const;

/** The presets of the list's `period`. Unlike `from`, a period moves on with the clock. */
export const PERIODS = [
  { id: "15m", label: "Last 15 minutes", ms: 15 * MINUTE },
  { id: "1h", label: "Last hour", ms: HOUR },
  { id: "24h", label: "Last 24 hours", ms: DAY },
  { id: "7d", label: "Last 7 days", ms: 7 * DAY },
  { id: "30d", label: "Last 30 days", ms: 30 * DAY },
];

/** The event filter as read from the URL. It is not validated here; the services do that. */
export type Filter = Pick<EventFilter, (typeof FILTER_NAMES)[number]>;

/** What the URL of the list says about which events to show. */
export type ListFilter = Filter & { period?: string };

export interface Names {
  connections: NamedResource[];
  destinations: NamedResource[];
}

export const isGiven = (value: unknown): boolean => value !== undefined && value !== "";

export function withQuery(path: string, query: Record<string, string | number | boolean | undefined>): string {
  const given = new URLSearchParams();
  for (const [name, value] of Object.entries(query)) if (isGiven(value)) given.set(name, String(value));
  return given.size > 0 ? `${path}?${given}` : path;
}
