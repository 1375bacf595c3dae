import { inArray, isNull } from "drizzle-orm";
import { z } from "zod";
import { DAY, later } from "@/lib/base/clock";
import { notFound } from "@/lib/base/errors";
import { newId } from "@/lib/base/ids";
import { hashToken, newToken } from "@/lib/crypto/tokens";
import { apiKeys, connections } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import { audit } from "../audit/record";
import type { Actor } from "../context";
import { integerBetween, nameInput } from "../input";
import { connectionIdsInput } from "../routes/create";
import { service } from "../service";

const MAX_KEY_DAYS = 3650;

interface NewKey {
  name: string;
  readOnly: boolean;
  expiresAt?: Date;
  connectionIds?: string[];
}

export async function insertKey(tx: TeamDb, actor: Actor, values: NewKey) {
  const { name, readOnly, expiresAt, connectionIds } = values;
  const id = newId("key");
  const key = newToken("hy_");
  const stored = { hash: hashToken(key), hint: key.slice(-4), createdBy: actor.name, masksUrls: readOnly };
  await tx.insert(apiKeys, { id, ...values, ...stored });
  await audit(tx, actor, "key.created", id, {
    name,
    readOnly,
    ...(expiresAt && { expiresAt: expiresAt.toISOString() }),
    ...(connectionIds && { connectionIds }),
  });
  return { id, key };
}

export const createKey = service({
  role: "admin",
  input: z.strictObject({
    name: nameInput,
    readOnly: z.boolean(),
    expiresInDays: integerBetween(1, MAX_KEY_DAYS).optional(),
    connectionIds: connectionIdsInput.optional(),
  }),
  async run({ db, hub, actor }, { expiresInDays, ...key }) {
    if (key.connectionIds) {
      const { id, deletedAt } = connections;
      const found = await db.select({ id }, connections, inArray(id, key.connectionIds), isNull(deletedAt));
      if (found.length < key.connectionIds.length) throw notFound("connection");
    }
    const expiresAt = expiresInDays === undefined ? undefined : later(hub.clock(), expiresInDays * DAY);
    return db.transaction((tx) => insertKey(tx, actor, { ...key, expiresAt }));
  },
});
