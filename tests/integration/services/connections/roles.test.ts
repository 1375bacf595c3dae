import { expect, test } from "vitest";
import { createConnection } from "@/lib/services/connections/create";
import { updateConnection } from "@/lib/services/connections/update";
import { useConnections } from "@/tests/support/connections";

const { connect } = useConnections();

async function asMember() {
  const { team, id } = await connect({
    provider: "custom",
    secret: "s",
    options: { timestampSource: "header", timestampName: "x-time" },
    allowedAddresses: ["203.0.113.0/24"],
    hiddenHeaders: ["x-key"],
    credentials: { basic: { username: "u", password: "p" } },
  });
  const context = { ...team.context, role: "member" as const };
  return { context, patch: (changes) => updateConnection(context, { id, ...changes }) };
}

test.each([
  { secret: "other" },
  { unsigned: true },
  { toleranceSeconds: 0 },
  { toleranceSeconds: 301 },
  { allowedAddresses: [] },
  { allowedAddresses: ["203.0.0.0/16"] },
  { hiddenHeaders: [] },
  { credentials: null },
  { options: { hash: "md5" } },
])("a member may not set %j", async (changes) => {
  await expect((await asMember()).patch(changes)).rejects.toMatchObject({ code: "forbidden" });
});

test("a member may rename and tighten a connection", async () => {
  const changes = {
    name: "New",
    toleranceSeconds: 60,
    allowedAddresses: ["203.0.113.7"],
    hiddenHeaders: ["x-key", "x-b"],
  };
  expect(await (await asMember()).patch(changes)).toMatchObject(changes);
});

test("a member may create a connection, but none that is unsigned or has a secret", async () => {
  const { context } = await asMember();
  const create = (more) => createConnection(context, { name: "n", provider: "arta", ...more });
  expect(await create({})).toMatchObject({ status: "awaiting_secret" });
  for (const more of [{ unsigned: true }, { secret: "s" }, { toleranceSeconds: 0 }]) {
    await expect(create(more)).rejects.toMatchObject({ code: "forbidden" });
  }
});
