import { parseJson, textAt, valueAt, type Json } from "@/lib/base/json";
import { MIB } from "@/lib/base/limits";
import type { Payload } from "@/lib/base/payload";
import { keyedBy, keyOf, type DeduplicationRule } from "./deduplication";
import { hasRepeatedKey, punctuationOf, withText } from "./json-text";
import type { InboundRequest } from "./types";

/** A batch with more items, or whose items come to more text once each is in its envelope, stays one event. */
export const MAX_BATCH_ITEMS = 10_000;
export const MAX_SPLIT_LENGTH = 20 * MIB;

/** The type of an unsplit batch whose items have different types. */
export const MIXED_BATCH_TYPE = "batch";

/** Where a vendor puts the items of a batch. */
export interface Batch {
  /** The top-level fields that may hold the list of items. Empty if the body is itself the list. */
  fields: string[];
}

function listIn(body: Json | undefined, { fields }: Batch): { field?: string; items: Json[] } | undefined {
  if (fields.length === 0) return Array.isArray(body) ? { items: body } : undefined;
  const field = fields.find((name) => Array.isArray(valueAt(body, name)));
  return field === undefined ? undefined : { field, items: valueAt(body, field) as Json[] };
}

/** Returns the items of a batch. A body that has no list of items counts as one item. */
export const itemsOf = (body: Json | undefined, batch: Batch): Json[] =>
  listIn(body, batch)?.items ?? (body === undefined ? [] : [body]);

/** Returns the indexes of the list's opening bracket, of the commas between its items, and of its closing bracket. */
function boundsOf(text: string, field: string | undefined): number[] {
  const listDepth = field === undefined ? 1 : 2;
  const bounds: number[] = [];
  let depth = 0;
  let previous = 0;
  let inField = field === undefined;
  for (const [character, at] of punctuationOf(text)) {
    if (character === "[" || character === "{") depth++;
    if (inField && depth === listDepth) {
      bounds.push(at);
      if (character === "]") break;
    }
    if (character === "]" || character === "}") depth--;
    if (!inField && character === ":" && depth === 1) inField = parseJson(text.slice(previous + 1, at)) === field;
    previous = at;
  }
  return bounds;
}

/** Cuts the text and does not write it anew, so that each item keeps the vendor's own numbers and escapes. */
export function splitBatch(payload: Payload, batch: Batch): Payload[] | undefined {
  const list = listIn(payload.json, batch);
  if (!list || list.items.length === 0 || list.items.length > MAX_BATCH_ITEMS) return undefined;
  if (list.items.length === 1) return [payload];
  if (hasRepeatedKey(payload)) return undefined;
  const { text } = payload;
  const bounds = boundsOf(text, list.field);
  const before = text.slice(0, bounds[0]! + 1);
  const after = text.slice(bounds.at(-1));
  if (text.length + (before.length + after.length) * list.items.length > MAX_SPLIT_LENGTH) return undefined;
  return list.items.map((_, index) =>
    withText(payload, before + text.slice(bounds[index]! + 1, bounds[index + 1]).trim() + after),
  );
}

/** Reads a batch's type from a path in each item, or with a function. It also serves for one item in its envelope. */
export function typeOfItems(batch: Batch, read: string | ((item: Json) => string | undefined)) {
  return ({ payload }: InboundRequest): string | undefined => {
    const items = itemsOf(payload.json, batch);
    const types = new Set(items.map((item) => (typeof read === "string" ? textAt(item, read) : read(item))));
    return types.size > 1 ? MIXED_BATCH_TYPE : [...types][0];
  };
}

/** Two batches are the same if `read` gives the same parts for each of their items. No part may be missing. */
export function sameItems(
  batch: Batch,
  summary: string,
  read: (item: Json) => (string | undefined)[],
): DeduplicationRule {
  return keyedBy(summary, ({ payload }) => {
    const parts = itemsOf(payload.json, batch).map(read);
    if (parts.length === 0 || parts.flat().includes(undefined)) return undefined;
    return keyOf(JSON.stringify(parts));
  });
}
