import { expect, test } from "vitest";
import { attempt } from "@/lib/delivery/attempt";
import { claim } from "@/lib/delivery/claim";
import { createRecorder } from "@/lib/delivery/record";
import { continueRetryRequests, RETRY_STEP } from "@/lib/delivery/retry-now";
import { addRetries } from "@/tests/support/backlog";
import { send, useHub } from "@/tests/support/hub";

const t = useHub({}, { started: false });

const due = async ({ id }) =>
  (await t.hub.sql`select from delivery_queue where destination_id = ${id} and due_at <= now()`).length;

async function attemptDue({ id }) {
  const claims = await claim(t.hub, { destinations: [{ id, maxJobs: 10, bytes: 0 }], bytes: 0 });
  const record = createRecorder(t.hub);
  const jobs = claims.flatMap((each) => each.jobs);
  await Promise.all(jobs.map(async (job) => record(await attempt(t.hub, job))));
  return jobs.length;
}

test("a dry run counts by connection and changes nothing, and the real one is audited", async () => {
  const team = await t.team();
  const pipe = await team.pipe();
  const { connection, destination } = pipe;
  const second = await team.connection();
  await addRetries(t.hub.sql, team.id, pipe, 2);
  await addRetries(t.hub.sql, team.id, { destination, connection: second }, 3);
  await send(connection);
  const expected = {
    total: 5,
    moreToCount: false,
    status: "active",
    byConnection: [
      { connectionId: second.id, connectionName: second.name, count: 3 },
      { connectionId: connection.id, connectionName: connection.name, count: 2 },
    ],
  };
  expect(await team.post(`/destinations/${destination.id}/retry`, { dryRun: true })).toEqual(expected);
  expect(await due(destination)).toBe(1);
  expect((await team.raw("POST", `/destinations/${destination.id}/retry`)).json).toEqual(expected);
  expect(await due(destination)).toBe(6);
  expect(await t.hub.sql`select from audit_entries where action = 'destination.retried'`).toHaveLength(1);
});

test("a large backlog is made due in steps, a step for each team in turn", async () => {
  const [one, other] = [await t.team(), await t.team()];
  const [large, smaller] = [await one.pipe(), await other.pipe()];
  await addRetries(t.hub.sql, one.id, large, 3 * RETRY_STEP + 1);
  await addRetries(t.hub.sql, other.id, smaller, RETRY_STEP + 1);
  await one.post(`/destinations/${large.destination.id}/retry`);
  await other.post(`/destinations/${smaller.destination.id}/retry`);
  expect(await due(large.destination)).toBe(RETRY_STEP);
  await continueRetryRequests(t.hub);
  expect([await due(large.destination), await due(smaller.destination)]).toEqual([2 * RETRY_STEP, RETRY_STEP + 1]);

  // This one fails again before the request reaches it, so it keeps its new backoff.
  await t.hub.sql`
    update deliveries set updated_at = now() + interval '1 second'
    where id = (select max(id) from deliveries where destination_id = ${large.destination.id})`;
  while (await continueRetryRequests(t.hub));
  expect(await due(large.destination)).toBe(3 * RETRY_STEP);
  expect(await t.hub.sql`select from retry_requests`).toHaveLength(0);
});

test("a destination that recovers with a large backlog takes only one step while its probe is recorded", async () => {
  const team = await t.team();
  const pipe = await team.pipe({ destination: { status: "suspended" } });
  await addRetries(t.hub.sql, team.id, pipe, RETRY_STEP + 50);
  await t.hub.sql`update destinations set probe_at = now() where id = ${pipe.destination.id}`;
  expect(await attemptDue(pipe.destination)).toBe(1);
  expect(await due(pipe.destination)).toBe(RETRY_STEP - 1);
  while (await continueRetryRequests(t.hub));
  expect(await due(pipe.destination)).toBe(RETRY_STEP + 49);
});

test.each([
  [429, 0],
  [503, 0],
  [500, 1],
])("after a %i with Retry-After, %i other deliveries are sent until someone retries", async (status, sent) => {
  const team = await t.team();
  const { connection, destination } = await team.pipe({
    respond: ({ n }, res) => (n > 1 ? 200 : void res.writeHead(status, { "retry-after": "600" }).end()),
  });
  await send(connection);
  await attemptDue(destination);
  const { id } = (await send(connection)).json;
  expect((await team.delivery(id, "pending")).waiting.reason).toBe(sent ? "turn" : "retry_after");
  expect(await attemptDue(destination)).toBe(sent);
  await team.post(`/destinations/${destination.id}/retry`);
  expect(await attemptDue(destination)).toBe(2 - sent);
});

test("a transform that found no free thread is postponed, and uses up no attempt", async () => {
  const team = await t.team();
  const { connection, destination } = await team.pipe({
    destination: { retrySchedule: [] },
    route: { transform: "function transform(event) { return event.body; }" },
  });
  const { id } = (await send(connection)).json;
  const [{ jobs }] = await claim(t.hub, { destinations: [{ id: destination.id, maxJobs: 1, bytes: 0 }], bytes: 0 });
  const transformer = { run: async () => ({ error: "It waited too long.", unavailable: true }) };
  await createRecorder(t.hub)(await attempt({ ...t.hub, transformer }, jobs[0]));
  expect(await team.delivery(id, "pending")).toMatchObject({ attempts: [], waiting: { reason: "retry" } });
});
