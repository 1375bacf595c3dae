import { customType, timestamp } from "drizzle-orm/pg-core";

/** A text column that is compared byte by byte, whatever the database's locale, so that ids sort by time. */
export const id = customType<{ data: string }>({ dataType: () => 'text COLLATE "C"' });

export const bytea = customType<{ data: Buffer }>({ dataType: () => "bytea" });

export const time = () => timestamp({ withTimezone: true, precision: 3 });

export const createdAt = () => time().notNull().defaultNow();
