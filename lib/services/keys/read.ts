import { count, desc, isNull } from "drizzle-orm";
import { z } from "zod";
import { apiKeys, connections } from "@/lib/db/schema";
import { pageInput, pageOf, pastCursor } from "../paging";
import { service } from "../service";

export const listKeys = service({
  role: "admin",
  changesNoSettings: true,
  input: z.strictObject(pageInput("key")),
  async run({ db, hub }, { limit, cursor }) {
    const { id, name, hint, readOnly, createdBy, createdAt, lastUsedAt, revokedAt } = apiKeys;
    const { expiresAt, connectionIds, masksUrls } = apiKeys;
    const fields = { id, name, hint, readOnly, createdBy, createdAt, lastUsedAt, expiresAt, connectionIds, masksUrls };
    const rows = db.select(fields, apiKeys, isNull(revokedAt), pastCursor(id, cursor));
    const keys = await rows.orderBy(desc(id)).limit(limit + 1);
    return pageOf(
      keys.map((key) => ({ ...key, expired: key.expiresAt !== null && key.expiresAt <= hub.clock() })),
      limit,
    );
  },
});

/** Lists the connections that a key can be limited to. */
export const listKeyConnections = service({
  role: "admin",
  changesNoSettings: true,
  input: z.strictObject({}),
  async run({ db }) {
    const { id, name, deletedAt } = connections;
    return db.select({ id, name }, connections, isNull(deletedAt)).orderBy(name);
  },
});

/** Counts the keys that are not revoked, by the email address of their creator. */
export const countKeysByCreator = service({
  role: "admin",
  changesNoSettings: true,
  input: z.strictObject({}),
  async run({ db }) {
    const { createdBy, revokedAt } = apiKeys;
    const rows = await db.select({ createdBy, keys: count() }, apiKeys, isNull(revokedAt)).groupBy(createdBy);
    return new Map(rows.map((row) => [row.createdBy, row.keys]));
  },
});
