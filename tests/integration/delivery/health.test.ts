import { describe, expect, test } from "vitest";
import { send, useHub } from "@/tests/support/hub";
import { range } from "@/tests/support/scenarios";
import { quiet, until } from "@/tests/support/until";

const t = useHub();

/** Suspends a destination by failing ten attempts, with the first failure backdated by five minutes. */
async function suspended() {
  const team = await t.team();
  const pipe = await team.pipe({ respond: () => 503, destination: { retrySchedule: [3600], maxConcurrency: 2 } });
  const { id } = pipe.destination;
  const status = async () => (await team.get(`/destinations/${id}`)).status;
  for (const n of range(9)) await team.delivery((await send(pipe.connection, { n })).json.id, "retrying");
  await t.hub.sql`update destinations set failing_since = now() - interval '5 minutes' where id = ${id}`;
  expect(await status()).toBe("active");
  await team.delivery((await send(pipe.connection, { n: 10 })).json.id, "retrying");
  expect(await status()).toBe("suspended");
  const probe = () => t.hub.sql`update destinations set probe_at = now() where id = ${id}`;
  return { ...pipe, team, status, probe };
}

describe.concurrent("a destination that stays down", () => {
  test("is probed without using up attempts, and drains when it is back", async () => {
    const { team, connection, sink, status, probe } = await suspended();
    const { id } = (await send(connection, { n: 11 })).json;
    await quiet();
    expect(sink.calls).toHaveLength(10);

    await probe();
    expect((await team.delivery(id, "pending", 1)).attempts).toMatchObject([{ trigger: "probe", statusCode: 503 }]);
    await quiet();
    expect([sink.calls.length, await status()]).toEqual([11, "suspended"]);

    sink.respond = () => 200;
    await probe();
    await until("all to arrive", async () => (await team.list("/deliveries?status=succeeded")).length === 11);
    expect([sink.calls.length, await status()]).toEqual([22, "active"]);
  });

  test("a probe that fails in its transform uses up no attempt, and is not followed by another at once", async () => {
    const { team, route, probe } = await suspended();
    await team.patch(`/routes/${route.id}`, { transform: "function transform() { throw new Error('no') }" });
    await probe();
    const attempts = async () => (await team.list("/deliveries")).reduce((sum, each) => sum + each.attemptCount, 0);
    await until("the probe", async () => (await attempts()) > 10);
    await quiet();
    expect([await attempts(), (await team.list("/deliveries?status=retrying")).length]).toEqual([11, 10]);
  });

  test("sends its waiting retries when a person makes it active", async () => {
    const { team, destination, sink } = await suspended();
    sink.respond = () => 200;
    await team.patch(`/destinations/${destination.id}`, { status: "active" });
    expect(await sink.got(20)).toHaveLength(20);
  });

  test("and is ordered, lets a first delivery that it refuses become a dead letter", async () => {
    const team = await t.team();
    const { connection, destination } = await team.pipe({
      respond: ({ n }) => (n === 1 ? 400 : 200),
      destination: { ordered: true, retrySchedule: [], status: "suspended" },
    });
    const sent = [(await send(connection)).json.id, (await send(connection)).json.id];
    for (const status of ["failed", "succeeded"]) {
      await t.hub.sql`update destinations set probe_at = now() where id = ${destination.id}`;
      await team.delivery(sent.shift(), status);
    }
    expect((await team.get(`/destinations/${destination.id}`)).status).toBe("active");
  });

  test("is disabled after three days, and its deliveries still wait", async () => {
    const { team, destination, status, probe } = await suspended();
    await t.hub.sql`update destinations set suspended_at = now() - interval '72 hours' where id = ${destination.id}`;
    await probe();
    await until("it to be disabled", async () => (await status()) === "disabled");
    expect(await team.list("/deliveries?status=retrying")).toHaveLength(10);
  });
});

test("a destination that loops back into the hub is stopped by the hop count", async () => {
  const team = await t.team();
  const connection = await team.connection("custom", { unsigned: true });
  const destination = await team.destination(connection.url);
  const transform = "function transform({ body }) { return { n: body.n + 1 } }";
  await team.post("/routes", { connectionId: connection.id, destinationId: destination.id, transform });
  await send(connection, { n: 1 });
  await until("the loop to be cut", async () => (await team.list("/events")).length === 6);
  await quiet();
  const [last, ...earlier] = await team.list("/events");
  expect(earlier).toHaveLength(5);
  expect((await team.get(`/events/${last.id}`)).skippedRoutes[0].reason).toMatch(/looping back/);
});

test("credentials are sent, and are masked in the history even when the response echoes them", async () => {
  const team = await t.team();
  const { connection, sink } = await team.pipe({
    respond: ({ headers }, res) =>
      void res.writeHead(200, { "x-echo": headers["x-api-key"]! }).end(JSON.stringify(headers)),
    destination: { headers: { "X-Api-Key": "header-secret" }, auth: { type: "bearer", token: "bearer-secret" } },
  });
  const delivery = await team.delivery((await send(connection)).json.id, "succeeded");
  expect(sink.calls[0]!.headers).toMatchObject({ "x-api-key": "header-secret", authorization: "Bearer bearer-secret" });
  expect(delivery.attempts[0].responseBody).toContain("x-api-key");
  expect(JSON.stringify(delivery)).not.toMatch(/header-secret|bearer-secret/);
});
