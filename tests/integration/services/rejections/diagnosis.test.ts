import { expect, test } from "vitest";
import { MIB } from "@/lib/base/limits";
import { useConnections } from "@/tests/support/connections";
import { fromArta, fromEasyPost, hmac, post, unsigned } from "@/tests/support/vendors";

const { t, connect } = useConnections();

async function rejected(connection, request) {
  expect((await post(connection.url, request)).status).toBe(401);
  return (await connection.rejections())[0];
}

test("a missing signature is named by its header", async () => {
  const { cause, hint } = await rejected(await connect({ secret: "s" }), unsigned());
  expect(cause).toBe("signature_missing");
  expect(hint).toContain("`x-hmac-signature`");
});

test("another provider's headers are recognised", async () => {
  const { cause, hint } = await rejected(await connect({ secret: "s" }), fromArta("unknown"));
  expect(cause).toBe("other_provider");
  expect(hint).toContain("ARTA");
});

test("the right secret under the wrong provider is recognised, though the header's name is the same", async () => {
  const [body, time] = ['{"event":"x"}', Math.floor(Date.now() / 1000)];
  const headers = { "x-webhook-signature": `t=${time},v1=${hmac("s", `${time}.${body}`)}` };
  const { cause, hint } = await rejected(await connect({ provider: "fourvenues", secret: "s" }), { headers, body });
  expect(cause).toBe("other_provider");
  expect(hint).toMatch(/secret is right.*Chidori/);
});

test.each([
  [4000, /\b40\d\d seconds behind/],
  [-4000, /\b(39\d\d|4000) seconds ahead of/],
])("a clock that is off by %d seconds is measured, and a longer check recovers it", async (secondsAgo, words) => {
  const connection = await connect({ provider: "arta", secret: "s" });
  const rejection = await rejected(connection, fromArta("s", secondsAgo));
  expect(rejection).toMatchObject({
    reason: "timestamp_out_of_range",
    cause: "clock",
    hint: expect.stringMatching(words),
  });
  expect(rejection.hint).toContain("300 are allowed");
  await connection.patch({ toleranceSeconds: 5000 });
  expect(await connection.recover()).toBe(1);
});

test("an expired secret is recognised, but recovers nothing", async () => {
  const connection = await connect({ secret: "old" });
  await connection.patch({ secret: "new", keepPreviousSeconds: 0 });
  expect(await rejected(connection, fromEasyPost("old"))).toMatchObject({ cause: "expired_secret" });
  expect(await connection.recover()).toBe(0);
});

test("the secret of another connection is recognised within the team, and never across teams", async () => {
  const connection = await connect({ secret: "live" });
  const sibling = await connect({ name: "Test mode", secret: "test" }, connection.team);
  const arta = await connect({ provider: "arta", secret: "art" }, connection.team);
  await connect({ secret: "another team's" });
  expect(await rejected(connection, fromEasyPost("test"))).toMatchObject({
    otherConnectionId: sibling.id,
    hint: expect.stringContaining("Test mode"),
  });
  expect(await rejected(connection, fromArta("art"))).toMatchObject({ otherConnectionId: arta.id });
  expect(await rejected(connection, fromEasyPost("another team's"))).toMatchObject({ cause: "signature_mismatch" });
});

test("neither the 401 nor the rejection holds the secret or the expected signature", async () => {
  const connection = await connect({ secret: "the-saved-secret" });
  const request = fromEasyPost("wrong");
  const response = await post(connection.url, request);
  expect(response.json).toEqual((await post(connection.url, unsigned())).json);
  const detail = await connection.team.get(`/rejections/${(await connection.rejections())[1].id}`);
  expect(detail).toMatchObject({ body: request.body, headers: request.headers, cause: "signature_mismatch" });
  expect(JSON.stringify(detail)).not.toMatch(new RegExp(`the-saved-secret|${hmac("the-saved-secret", request.body)}`));
});

test("the cause follows the settings, and the reason stays", async () => {
  const connection = await connect({ secret: "wrong" });
  await rejected(connection, fromEasyPost("right"));
  await connection.patch({ secret: "right" });
  expect(await connection.rejections()).toMatchObject([{ reason: "signature_invalid", cause: "verifies_now" }]);
});

test("a list examines only so many bytes, and the rest are examined alone", async () => {
  const connection = await connect({ secret: "s" });
  for (let n = 0; n < 3; n++) await post(connection.url, fromEasyPost("wrong"));
  await t.hub.sql`update rejections set size = ${10 * MIB} where connection_id = ${connection.id}`;
  const listed = await connection.rejections();
  expect(listed.map(({ cause }) => cause)).toEqual(["signature_mismatch", "signature_mismatch", "unexamined"]);
  expect(await connection.team.get(`/rejections/${listed[2].id}`)).toMatchObject({ cause: "signature_mismatch" });
});
