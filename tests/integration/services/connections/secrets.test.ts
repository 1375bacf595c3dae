import { expect, test } from "vitest";
import { useConnections } from "@/tests/support/connections";
import { until } from "@/tests/support/until";
import { fromEasyPost, hmac, post, unsigned } from "@/tests/support/vendors";

const { t, connect } = useConnections();
const statusOf = async (url, request, headers = {}) => (await post(url, request, headers)).status;

test("a secret is trimmed, sealed, and in no response or audit entry", async () => {
  const connection = await connect({ secret: " \tfirst-secret\r\n" });
  expect(await statusOf(connection.url, fromEasyPost("first-secret"))).toBe(200);
  const patched = await connection.patch({ secret: "second-secret" });
  const stored = await t.hub.sql`
    select s::text from connection_secrets s union all select a::text from audit_entries a`;
  const seen = JSON.stringify([connection.created, patched, await connection.team.list("/connections"), stored]);
  expect(seen).toContain("connection.secret_saved");
  expect(seen).not.toMatch(/first-secret|second-secret/);
});

test.each([
  [{ secret: "" }, "secret"],
  [{ secret: " \n " }, "secret"],
  [{ secret: "a\0b" }, "secret"],
  [{ secret: "s".repeat(4097) }, "secret"],
  [{ secret: "s", unsigned: true }, "unsigned"],
  [{ secret: "s", secretLabel: "key" }, "secretLabel"],
  [{ secret: "s", keepPreviousSeconds: -1 }, "keepPreviousSeconds"],
  [{ keepPreviousSeconds: 5 }, "keepPreviousSeconds"],
  [{ toleranceSeconds: 1.5 }, "toleranceSeconds"],
  [{ provider: "globe" }, "provider"],
  [{ options: { header: "x" } }, "options.header"],
  [{ allowedAddresses: ["203.0.113.0/33"] }, "allowedAddresses.0"],
  [{ hiddenHeaders: ["content-type"] }, "hiddenHeaders.0"],
  [{ credentials: { basic: { username: "a:b", password: "c" } } }, "credentials.basic.username"],
  [{ credentials: { token: { in: "header", name: "no spaces", value: "v" } } }, "credentials.token.name"],
])("a bad patch is refused by its field, and changes nothing (%#)", async (changes, field) => {
  const connection = await connect();
  const before = await connection.get();
  const response = await connection.team.raw("PATCH", connection.path, { name: "Renamed", ...changes });
  expect(response).toMatchObject({ status: 400, json: { error: { field } } });
  expect(await connection.get()).toEqual(before);
});

test("after a rotation both secrets verify, and each shows its last use", async () => {
  const connection = await connect({ secret: "old" });
  const [current, previous] = (await connection.patch({ secret: "new" })).secrets;
  expect([current.status, previous.status]).toEqual(["current", "expiring"]);
  expect(Date.parse(previous.expiresAt) - Date.parse(current.createdAt)).toBe(86_400_000);

  expect(await statusOf(connection.url, fromEasyPost("old"))).toBe(200);
  await until("its use to be noted", async () => (await connection.get()).secrets[1].lastUsedAt);
  expect((await connection.get()).secrets[0].lastUsedAt).toBeNull();
  expect(await statusOf(connection.url, fromEasyPost("new"))).toBe(200);

  await connection.team.post(`${connection.path}/secrets/${previous.id}/end`);
  expect(await statusOf(connection.url, fromEasyPost("old"))).toBe(401);
  expect(await statusOf(connection.url, fromEasyPost("new"))).toBe(200);
});

test("the previous secret stops by itself when its time is up", async () => {
  const connection = await connect({ secret: "old" });
  const { secrets } = await connection.patch({ secret: "new", keepPreviousSeconds: 1 });
  await until("the overlap to end", () => Date.now() > Date.parse(secrets[1].expiresAt));
  expect(await statusOf(connection.url, fromEasyPost("old"))).toBe(401);
});

test("saving the current secret again adds nothing", async () => {
  const connection = await connect({ secret: "same" });
  expect((await connection.patch({ secret: "same" })).secrets).toEqual(connection.created.secrets);
});

test("twenty secrets can be valid at once, and five expired ones are kept", async () => {
  const connection = await connect({ secret: "0" });
  for (let n = 1; n < 20; n++) await connection.patch({ secret: String(n) });
  expect((await connection.team.raw("PATCH", connection.path, { secret: "20" })).status).toBe(400);
  const { secrets } = await connection.patch({ secret: "20", keepPreviousSeconds: 0 });
  expect(secrets.map(({ status }) => status)).toEqual(["current", ...Array(5).fill("expired")]);
});

test("a secret replaces only the one saved for the same Stream API key", async () => {
  const connection = await connect({ provider: "stream-chat", secret: "one", secretLabel: "key-1" });
  await connection.patch({ secret: "two", secretLabel: "key-2", keepPreviousSeconds: 0 });
  const body = '{"type":"message.new"}';
  const send = (secret, key) =>
    statusOf(connection.url, { body, headers: { "x-signature": hmac(secret, body), "x-api-key": key } });
  expect([await send("one", "key-1"), await send("two", "key-2"), await send("one", "key-2")]).toEqual([200, 200, 401]);
  expect(await connection.rejections()).toMatchObject([{ cause: "key_label" }]);
});

test("ending the last secret makes the connection hold requests", async () => {
  const connection = await connect({ secret: "leaked" });
  const ended = await connection.team.post(`${connection.path}/secrets/${connection.created.secrets[0].id}/end`);
  expect(ended.status).toBe("awaiting_secret");
  expect((await post(connection.url, fromEasyPost("leaked"))).json).toEqual({ held: true });
  await connection.patch({ secret: "fresh" });
  expect(await connection.events()).toEqual([]);
  expect(await connection.rejections()).toMatchObject([{ cause: "expired_secret", wasHeld: true }]);
});

test("a change made by another process takes effect here", async () => {
  const connection = await connect({ secret: "old" });
  expect(await statusOf(connection.url, fromEasyPost("old"))).toBe(200);
  await t.hub.sql`update connection_secrets set expires_at = now() where connection_id = ${connection.id}`;
  await until("requests to be held", async () => (await post(connection.url, fromEasyPost("old"))).json.held);
  expect(await connection.get()).toMatchObject({ heldCount: 1 });
});

test("unsigned mode marks events as unverified, and a secret turns it off", async () => {
  const connection = await connect({ unsigned: true });
  expect(await statusOf(connection.url, unsigned())).toBe(200);
  expect(await connection.events()).toMatchObject([{ verification: null }]);
  expect(await connection.patch({ secret: "s" })).toMatchObject({ unsigned: false, status: "active" });
  expect(await statusOf(connection.url, unsigned())).toBe(401);
});

test("a regenerated URL replaces the old one at once", async () => {
  const connection = await connect({ secret: "s" });
  expect(await statusOf(connection.url, fromEasyPost("s"))).toBe(200);
  const { url } = await connection.team.post(`${connection.path}/regenerate-url`);
  expect([await statusOf(connection.url, fromEasyPost("s")), await statusOf(url, fromEasyPost("s"))]).toEqual([
    404, 200,
  ]);
});

test("a deleted connection keeps its events, and nothing that could verify", async () => {
  const connection = await connect({ secret: "s" });
  await post(connection.url, fromEasyPost("s"));
  await post(connection.url, fromEasyPost("wrong"));
  await connection.team.delete(connection.path);
  expect(await statusOf(connection.url, fromEasyPost("s"))).toBe(404);
  expect(await connection.events()).toHaveLength(1);
  expect(await connection.rejections()).toEqual([]);
  expect(await t.hub.sql`select id from connection_secrets where connection_id = ${connection.id}`).toHaveLength(0);
});
