import { formatUtc } from "@/components/ui/format";
import type { EventFilter } from "@/lib/domain/enums";
import type { NamedResource } from "@/lib/services/events/choices";
import { nameIn } from "./names";

export const FILTER_NAMES = ["q", "connectionId", "type", "destinationId", "status", "mode", "from", "to"] as const;

/** The event filter as read from the URL. It is not validated here; the services do that. */
export type Filter = Pick<EventFilter, (typeof FILTER_NAMES)[number]>;

export interface Names {
  connections: NamedResource[];
  destinations: NamedResource[];
}

export function withQuery(path: string, query: Filter & { format?: string; cursor?: string }): string {
  const given = new URLSearchParams(Object.entries(query).filter(([, value]) => value));
  return given.size > 0 ? `${path}?${given}` : path;
}

/** Describes each condition of the filter as a phrase that can follow the word "events". */
export function describeFilter(filter: Filter, names: Names): string[] {
  const { q, connectionId, type, destinationId, status, mode, from, to } = filter;
  const there = destinationId ? ` to ${nameIn(names.destinations, destinationId)}` : "";
  return [
    connectionId && `from ${nameIn(names.connections, connectionId)}`,
    type && `of type ${type}`,
    (status || there) && `with a ${status ? `${status} ` : ""}delivery${there}`,
    mode && `in ${mode} mode`,
    q && `containing “${q}”`,
    from && `since ${formatUtc(new Date(from))}`,
    to && `before ${formatUtc(new Date(to))}`,
  ].filter((words): words is string => Boolean(words));
}
