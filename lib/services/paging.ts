import { lt, type SQL } from "drizzle-orm";
import type { PgColumn } from "drizzle-orm/pg-core";
import { z } from "zod";
import { isId, type IdPrefix } from "@/lib/base/ids";
import { integerBetween } from "./input";

export const CURSOR = "The `nextCursor` of the previous page.";
export const BAD_CURSOR = "must be the nextCursor of an earlier response from this list";

export interface Page<Item> {
  data: Item[];
  nextCursor: string | null;
}

export const limitInput = integerBetween(1, 200).default(50).describe("The maximum number of items in one page.");

/** The input fields of a list that is ordered by id, newest first. */
export const pageInput = (prefix: IdPrefix) => ({
  limit: limitInput,
  cursor: z
    .string()
    .refine((text) => isId(prefix, text), BAD_CURSOR)
    .optional()
    .describe(CURSOR),
});

export const pastCursor = (id: PgColumn, cursor: string | undefined): SQL | undefined =>
  cursor === undefined ? undefined : lt(id, cursor);

/** Builds a page from rows that were read with `limit + 1`. The extra row only shows that there is a next page. */
export function pageOf<Item extends { id: string }>(
  rows: Item[],
  limit: number,
  cursorOf = (item: Item) => item.id,
): Page<Item> {
  const data = rows.slice(0, limit);
  return { data, nextCursor: rows.length > limit ? cursorOf(data.at(-1)!) : null };
}

export const pageView = <Item extends z.ZodType>(item: Item) =>
  z.object({ data: z.array(item), nextCursor: z.string().nullable() });
