import { z } from "zod";
import { integerBetween } from "../input";

// Health is computed from several tables, so the lists that are ordered by it are read whole and cut into pages here.

export const pageNumberInput = (list: string, size: number) =>
  integerBetween(1, 100_000).default(1).describe(`The page of ${list} to return. A page has ${size}.`);

export function slice<Row>(rows: Row[], page: number, size: number) {
  const data = rows.slice((page - 1) * size, page * size);
  return { data, total: rows.length, page, pages: Math.ceil(rows.length / size) };
}

export const idsOf = (rows: { id: string }[]) => rows.map(({ id }) => id);

export const nameSearchInput = z.string().max(200, "must have at most 200 characters").optional();

/** Whether each word of `search` is a part of one of the texts, in any case. */
export function hasWords(search: string | undefined, ...texts: (string | undefined)[]): boolean {
  const all = texts.join(" ").toLowerCase();
  return (search ?? "")
    .toLowerCase()
    .split(/\s+/)
    .every((word) => all.includes(word));
}

/** Orders names with their numbers by value, so that "Store 2" comes before "Store 10". */
export const compareNames = new Intl.Collator("en", { numeric: true }).compare;
