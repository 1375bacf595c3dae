import { z } from "zod";
import { newId } from "@/lib/base/ids";
import { hashToken, newToken } from "@/lib/crypto/tokens";
import { apiKeys } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import { audit } from "../audit/record";
import type { Actor } from "../context";
import { nameInput } from "../input";
import { service } from "../service";

export async function insertKey(tx: TeamDb, actor: Actor, { name, readOnly }: { name: string; readOnly: boolean }) {
  const id = newId("key");
  const key = newToken("hy_");
  await tx.insert(apiKeys, { id, name, readOnly, hash: hashToken(key), hint: key.slice(-4), createdBy: actor.name });
  await audit(tx, actor, "key.created", id, { name, readOnly });
  return { id, key };
}

export const createKey = service({
  role: "admin",
  input: z.strictObject({ name: nameInput, readOnly: z.boolean() }),
  run: ({ db, actor }, key) => db.transaction((tx) => insertKey(tx, actor, key)),
});
