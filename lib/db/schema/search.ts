import { bigint, index, pgTable, text } from "drizzle-orm/pg-core";
import { id } from "./columns";
import { duplicates } from "./kept-requests";
import { rejections } from "./rejections";

/** The columns mean what they do in `event_terms`. */
const searchColumns = () => ({
  terms: bigint({ mode: "number" }).array().notNull(),
  phrases: text().notNull(),
});

/** The search index of rejections and held requests. */
export const rejectionTerms = pgTable(
  "rejection_terms",
  {
    id: id()
      .primaryKey()
      .references(() => rejections.id, { onDelete: "cascade", onUpdate: "cascade" }),
    ...searchColumns(),
  },
  (table) => [index().using("gin", table.terms)],
);

/** The search index of kept duplicates. */
export const duplicateTerms = pgTable(
  "duplicate_terms",
  {
    id: id()
      .primaryKey()
      .references(() => duplicates.id, { onDelete: "cascade", onUpdate: "cascade" }),
    ...searchColumns(),
  },
  (table) => [index().using("gin", table.terms)],
);
