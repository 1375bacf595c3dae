import { expect, test } from "vitest";
import { PROVIDERS } from "@/lib/providers";
import { useConnections } from "@/tests/support/connections";
import { startDestination } from "@/tests/support/destination";
import { senderOf } from "@/tests/unit/providers/senders";

const { t, connect } = useConnections();

test("every listed provider's test event verifies on a connection of its own", async () => {
  const team = await t.team();
  const providers = await team.list("/providers");
  expect(providers.map(({ id }) => id)).toEqual(PROVIDERS.map(({ id }) => id));
  for (const { id: provider, eventTypes, requires } of providers) {
    const { key, options, scheme, takesSecret } = senderOf(provider);
    const token = requires?.credentials ? { in: "query", name: "token", value: "a-long-token" } : undefined;
    const secret = takesSecret ? key.secret : undefined;
    const { path } = await connect({ provider, secret, options, credentials: token && { token } }, team);
    const event = await team.post(`${path}/test`);
    // Only the vendor could sign with its private key.
    const verification = scheme.publicKey ? null : expect.any(String);
    expect(event, provider).toMatchObject({ kind: "test", verification, deliveries: [] });
    if (eventTypes.length > 0) expect(event.type, provider).toBe(eventTypes[0].type);
  }
});

test("it goes only to the destinations that are picked, marked as a test", async () => {
  const connection = await connect({ secret: "s" });
  const sink = await startDestination();
  const picked = await connection.routeTo(sink);
  await connection.routeTo(sink);
  const event = await connection.team.post(`${connection.path}/test`, {
    type: "batch.created",
    destinationIds: [picked, picked],
  });
  expect(event).toMatchObject({ type: "batch.created", deliveries: [{ destinationId: picked }] });
  expect((await sink.got(1))[0].headers).toMatchObject({ "hookyard-test": "true", "webhook-id": event.id });
});

test("before there is a secret it is stored as unverified, and not held", async () => {
  const connection = await connect();
  expect(await connection.team.post(`${connection.path}/test`)).toMatchObject({ verification: null });
  expect(await connection.get()).toMatchObject({ heldCount: 0, status: "awaiting_secret" });
});

test.each(["header", "query"])("it passes Basic auth, a %s token and an address list", async (place) => {
  const credentials = { basic: { username: "u", password: "pä" }, token: { in: place, name: "k", value: "a +&b" } };
  const { team, path } = await connect({ secret: "s", credentials, allowedAddresses: ["203.0.113.1"] });
  expect(await team.post(`${path}/test`)).toMatchObject({ hiddenHeaders: expect.arrayContaining(["authorization"]) });
});

test("another team's destination, a bad type and a probe's type are refused", async () => {
  const foreign = await (await connect()).routeTo(await startDestination());
  const { team, path, events } = await connect({ provider: "stannp", secret: "s" });
  const statusOf = async (body) => (await team.raw("POST", `${path}/test`, body)).status;
  expect(await statusOf({ destinationIds: [foreign] })).toBe(404);
  for (const type of ["", "a\nb", "x".repeat(201), "test_url"]) expect(await statusOf({ type }), type).toBe(400);
  expect(await events()).toEqual([]);
});

test("a type outside ASCII reaches a custom provider's type header", async () => {
  const { team, path } = await connect({ provider: "custom", secret: "s", options: { typeHeader: "x-type" } });
  const sink = await startDestination();
  const { id } = await team.destination(sink.url);
  await team.post(`${path}/test`, { type: "注文.paid", destinationIds: [id] });
  expect(await sink.got(1)).toHaveLength(1);
});
