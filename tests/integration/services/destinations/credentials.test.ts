import { Webhook } from "standardwebhooks";
import { expect, test } from "vitest";
import { createDestination } from "@/lib/services/destinations/create";
import { pingDestination } from "@/lib/services/destinations/ping";
import { rotateSecret } from "@/lib/services/destinations/rotate-secret";
import { updateDestination } from "@/lib/services/destinations/update";
import { startDestination } from "@/tests/support/destination";
import { send, useHub } from "@/tests/support/hub";

let ahead = 0;
const t = useHub({}, { overrides: { clock: () => new Date(Date.now() + ahead) } });

const forbidden = { code: "forbidden" };

/** Sends an event, and returns the request that the destination gets for it. */
async function next({ connection, sink }) {
  const count = sink.calls.length + 1;
  await send(connection);
  return (await sink.got(count)).at(-1);
}

function verifies(secret, { body, headers }) {
  try {
    return Boolean(new Webhook(secret).verify(body, headers));
  } catch {
    return false;
  }
}

test("auth and custom headers are sent, can be kept through a patch, and are in no response or row", async () => {
  const team = await t.team();
  const headers = { "X-Api-Key": "first-header-secret", "x-old": "dropped" };
  const pipe = await team.pipe({ destination: { headers, auth: { type: "bearer", token: "the-bearer-secret" } } });
  const path = `/destinations/${pipe.destination.id}`;
  const first = await next(pipe);
  expect(first.headers).toMatchObject({
    "x-api-key": "first-header-secret",
    authorization: "Bearer the-bearer-secret",
  });
  const stored = JSON.stringify([
    await team.get(path),
    await team.delivery(first.headers["webhook-id"], "succeeded", 1),
    await t.hub.sql`select * from destinations`,
    await t.hub.sql`select * from audit_entries`,
  ]);
  for (const secret of ["first-header-secret", "the-bearer-secret", pipe.destination.secret])
    expect(stored).not.toContain(secret);

  await team.patch(path, {
    headers: { "x-api-key": true },
    auth: { type: "basic", username: "hub", password: "pä:ss" },
  });
  const second = await next(pipe);
  expect(second.headers).toMatchObject({ "x-api-key": "first-header-secret", authorization: "Basic aHViOnDDpDpzcw==" });
  expect(second.headers["x-old"]).toBeUndefined();

  await team.patch(path, { auth: null });
  expect((await next(pipe)).headers.authorization).toBeUndefined();
});

test("a rotated secret signs beside the new one until its overlap ends", async () => {
  const team = await t.team();
  const pipe = await team.pipe();
  const path = `/destinations/${pipe.destination.id}`;
  const secrets = [pipe.destination.secret];
  const rotate = async (keepPreviousSeconds) =>
    secrets.push((await team.post(`${path}/rotate-secret`, { keepPreviousSeconds })).secret);
  const accepted = async () => next(pipe).then((call) => secrets.map((secret) => verifies(secret, call)));

  await rotate(3600);
  expect(await accepted()).toEqual([true, true]);
  await rotate(120);
  expect(await accepted()).toEqual([false, true, true]);
  ahead = 121_000;
  expect(await accepted()).toEqual([false, false, true]);
  expect((await team.get(path)).previousSecretExpiresAt).toBeNull();
  ahead = 0;
  await rotate(0);
  expect(await accepted()).toEqual([false, false, false, true]);
});

test("only an admin sends saved credentials to another origin, or rotates the secret", async () => {
  const { context: member, destination, get } = await t.team("member");
  const [here, there] = [await startDestination(), await startDestination()];
  const holders = [{ auth: { type: "bearer", token: "abc" } }, { headers: { "x-key": "abc" } }, { type: "slack" }];
  for (const fields of holders) {
    const { id } = await destination(here.url, fields);
    await expect(updateDestination(member, { id, url: there.url })).rejects.toMatchObject(forbidden);
    await updateDestination(member, { id, url: `${here.url}/v2` });
    await updateDestination({ ...member, role: "admin" }, { id, url: there.url });
  }
  const { id } = await destination(here.url);
  await updateDestination(member, { id, url: there.url });
  expect((await get(`/destinations/${id}`)).url).toBe(there.url);
  await expect(rotateSecret(member, { id })).rejects.toMatchObject(forbidden);
});

test("a viewer changes nothing and pings nothing", async () => {
  const { context: viewer, pipe } = await t.team("viewer");
  const { destination, sink } = await pipe();
  await expect(createDestination(viewer, { name: "App", url: sink.url })).rejects.toMatchObject(forbidden);
  await expect(updateDestination(viewer, { id: destination.id, status: "paused" })).rejects.toMatchObject(forbidden);
  await expect(pingDestination(viewer, { id: destination.id })).rejects.toMatchObject(forbidden);
  expect(sink.calls).toEqual([]);
});

test("a ping is signed, reaches a paused destination, reports the response and leaves no event", async () => {
  const team = await t.team();
  const { destination, sink } = await team.pipe({ destination: { status: "paused" } });
  const ping = () => team.post(`/destinations/${destination.id}/ping`);
  expect(await ping()).toMatchObject({ ok: true, statusCode: 200 });
  expect(verifies(destination.secret, sink.calls[0])).toBe(true);
  expect(sink.calls[0].headers["hookyard-test"]).toBe("true");

  sink.respond = (_, res) => void res.writeHead(410).end("Moved out");
  expect(await ping()).toMatchObject({ ok: false, statusCode: 410, responseBody: "Moved out" });
  expect(await team.get(`/destinations/${destination.id}`)).toMatchObject({ status: "paused", consecutiveFailures: 0 });
  expect(await team.list("/events")).toEqual([]);
});

test("a team's pings are limited", async () => {
  const team = await t.team();
  const { destination, sink } = await team.pipe();
  // Over twice the limit, so that the end of a window in between cannot let them all through.
  const responses = await Promise.all(
    Array.from({ length: 61 }, () => team.raw("POST", `/destinations/${destination.id}/ping`, {})),
  );
  const statuses = responses.map(({ status }) => status);
  expect(new Set(statuses)).toEqual(new Set([200, 429]));
  expect(sink.calls).toHaveLength(statuses.filter((status) => status === 200).length);
});
