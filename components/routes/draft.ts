import type { RouteView } from "@/lib/services/routes/view";
import { toFilter, toRows, type ConditionRow } from "./condition";

const STARTER_TRANSFORM = `function transform(event, request) {
  // event has id, type, provider, method, path, query, headers, body and fields.
  // You can set request.headers["x-name"] and request.path.
  return { type: event.type, data: event.body };
}
`;

/** The state of the route editor. */
export interface Draft {
  connectionIds: string[];
  destinationId: string;
  /** One pattern on each line. */
  eventTypes: string;
  conditions: ConditionRow[];
  format: RouteView["format"];
  transforms: boolean;
  /** The transform's code. It is kept while `transforms` is false, so that turning it off to compare loses nothing. */
  transform: string;
  synchronous: boolean;
  orderKey: string;
  delaySeconds: string;
}

export interface DraftProps {
  draft: Draft;
  change(part: Partial<Draft>): void;
}

export const emptyDraft = (connectionIds: string[], destinationId: string): Draft => ({
  connectionIds,
  destinationId,
  eventTypes: "",
  conditions: [],
  format: "raw",
  transforms: false,
  transform: STARTER_TRANSFORM,
  synchronous: false,
  orderKey: "",
  delaySeconds: "",
});

export const draftOf = (route: RouteView): Draft => ({
  connectionIds: [route.connectionId],
  destinationId: route.destinationId,
  eventTypes: route.eventTypes?.join("\n") ?? "",
  conditions: toRows(route.filter ?? []),
  format: route.format,
  transforms: route.transform !== null,
  transform: route.transform ?? STARTER_TRANSFORM,
  synchronous: route.synchronous,
  orderKey: route.orderKey ?? "",
  delaySeconds: route.delaySeconds ? String(route.delaySeconds) : "",
});

export const patternsIn = (text: string): string[] =>
  [...new Set(text.split("\n").map((line) => line.trim()))].filter(Boolean);

/**
 * Converts the draft to a service's input. The format is reset for a destination such as a chat channel, which always
 * gets a message that Hookyard writes.
 */
export function rulesOf(
  { eventTypes, conditions, format, transforms, transform, synchronous, orderKey, delaySeconds }: Draft,
  { isHttp, maySync }: { isHttp: boolean; maySync: boolean },
) {
  const isSynchronous = maySync && synchronous;
  return {
    eventTypes: patternsIn(eventTypes),
    filter: toFilter(conditions),
    format: isHttp ? format : "raw",
    transform: transforms ? transform : null,
    synchronous: isSynchronous,
    orderKey: isSynchronous ? null : orderKey.trim() || null,
    delaySeconds: isSynchronous ? 0 : Number(delaySeconds),
  };
}

export type Rules = ReturnType<typeof rulesOf>;
