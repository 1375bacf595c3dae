import { count, desc, isNull } from "drizzle-orm";
import { z } from "zod";
import { apiKeys } from "@/lib/db/schema";
import { pageInput, pageOf, pastCursor } from "../paging";
import { service } from "../service";

export const listKeys = service({
  role: "admin",
  input: z.strictObject(pageInput("key")),
  async run({ db }, { limit, cursor }) {
    const { id, name, hint, readOnly, createdBy, createdAt, lastUsedAt, revokedAt } = apiKeys;
    const fields = { id, name, hint, readOnly, createdBy, createdAt, lastUsedAt };
    const rows = db.select(fields, apiKeys, isNull(revokedAt), pastCursor(id, cursor));
    return pageOf(await rows.orderBy(desc(id)).limit(limit + 1), limit);
  },
});

/** Counts the keys that are not revoked, by the email address of their creator. */
export const countKeysByCreator = service({
  role: "admin",
  input: z.strictObject({}),
  async run({ db }) {
    const { createdBy, revokedAt } = apiKeys;
    const rows = await db.select({ createdBy, keys: count() }, apiKeys, isNull(revokedAt)).groupBy(createdBy);
    return new Map(rows.map((row) => [row.createdBy, row.keys]));
  },
});
