import type { HeaderMap } from "@/lib/base/payload";

/**
 * An attempt's headers as they are stored: each name followed by its value. A common name is its position in `NAMES`,
 * and a value that the event already has is one of the two numbers below. This takes less than half the space.
 */
export type PackedHeaders = (string | number)[];

const SAME_AS_EVENT = 0;
const EVENT_ID = 1;

/** Stored attempts refer to these by position, so add new names only at the end. */
const NAMES = [
  "content-type",
  "user-agent",
  "webhook-id",
  "webhook-timestamp",
  "webhook-signature",
  "hookyard-provider",
  "hookyard-event-type",
  "hookyard-attempt",
  "hookyard-method",
  "hookyard-hops",
  "hookyard-path",
  "date",
  "connection",
  "keep-alive",
  "content-length",
  "transfer-encoding",
  "server",
  "cache-control",
  "accept",
  "vary",
  "strict-transport-security",
  "x-content-type-options",
];

const POSITIONS = new Map(NAMES.map((name, position) => [name, position]));

export interface HeaderSource {
  id: string;
  headers: HeaderMap;
}

export function packHeaders(headers: HeaderMap | undefined, event?: HeaderSource): PackedHeaders | undefined {
  if (!headers) return undefined;
  const packed: PackedHeaders = [];
  for (const [name, value] of Object.entries(headers)) {
    const reference = value === event?.headers[name] ? SAME_AS_EVENT : value === event?.id ? EVENT_ID : undefined;
    packed.push(POSITIONS.get(name) ?? name, reference ?? value);
  }
  return packed;
}

/** Restores an attempt's headers. Those that are stored as an object, as older attempts' are, need no restoring. */
export function unpackHeaders(stored: PackedHeaders | HeaderMap | null, event: HeaderSource): HeaderMap | null {
  if (!Array.isArray(stored)) return stored;
  const entries: [string, string][] = [];
  for (let at = 0; at < stored.length; at += 2) {
    const [key, value] = [stored[at]!, stored[at + 1]!];
    const name = typeof key === "number" ? NAMES[key]! : key;
    entries.push([
      name,
      typeof value === "string" ? value : value === EVENT_ID ? event.id : (event.headers[name] ?? ""),
    ]);
  }
  return Object.fromEntries(entries);
}
