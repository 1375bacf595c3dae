import { expect, test } from "vitest";
import { apiKeys, auditEntries } from "@/lib/db/schema";
import { createKey } from "@/lib/services/keys/create";
import { listKeys } from "@/lib/services/keys/read";
import { revokeKey } from "@/lib/services/keys/revoke";
import { useHub } from "@/tests/support/hub";
import { newOwner } from "@/tests/support/people";

const t = useHub();

async function statusWith(key) {
  return (await fetch(`${t.url}/api/v1/connections`, { headers: { authorization: `Bearer ${key}` } })).status;
}

test("a key is returned once, and never stored", async () => {
  const { context, email } = await newOwner(t.hub);
  const { key } = await createKey(context, { name: "Sync", readOnly: true });
  const { data } = await listKeys(context, {});
  expect(data).toMatchObject([{ name: "Sync", hint: key.slice(-4), readOnly: true, createdBy: email }]);
  const stored = [data, await t.hub.db.select().from(apiKeys), await t.hub.db.select().from(auditEntries)];
  expect(JSON.stringify(stored)).not.toContain(key.slice(3, -4));
});

test("a key's last use is noted, and revoking ends it at once", async () => {
  const { context } = await newOwner(t.hub);
  const { id, key } = await createKey(context, { name: "Sync", readOnly: false });
  expect((await listKeys(context, {})).data[0].lastUsedAt).toBeNull();
  expect(await statusWith(key)).toBe(200);
  expect((await listKeys(context, {})).data[0].lastUsedAt).toBeInstanceOf(Date);

  await revokeKey(context, { id });
  expect(await statusWith(key)).toBe(401);
  expect((await listKeys(context, {})).data).toEqual([]);
  await expect(revokeKey(context, { id })).rejects.toMatchObject({ code: "not_found" });
});
