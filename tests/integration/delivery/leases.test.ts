import { expect, test } from "vitest";
import { DAY } from "@/lib/base/clock";
import { MIB } from "@/lib/base/limits";
import { attempt, MAX_EXPIRED_LEASES } from "@/lib/delivery/attempt";
import { claim } from "@/lib/delivery/claim";
import { dueDestinations } from "@/lib/delivery/due";
import { CANCEL_STEP } from "@/lib/delivery/queue";
import { createRecorder } from "@/lib/delivery/record";
import { recordOutcomes } from "@/lib/delivery/record-outcomes";
import { cancelDeliveriesOfDeletedDestinations } from "@/lib/maintenance/deleted";
import { send, useHub } from "@/tests/support/hub";
import { range } from "@/tests/support/scenarios";

const t = useHub({}, { started: false });

const claimJobs = async (id: string, bytes = 100 * MIB) =>
  (await claim(t.hub, { destinations: [{ id, maxJobs: 100, bytes }], bytes })).flatMap(({ jobs }) => jobs);
async function attemptDue(id: string) {
  const outcomes = await Promise.all((await claimJobs(id)).map((job) => attempt(t.hub, job)));
  await recordOutcomes(t.hub.sql, outcomes);
  return outcomes;
}
const expireLeases = (id: string) => t.hub.sql`update delivery_queue set due_at = now() where destination_id = ${id}`;
const queued = async (id: string) => (await t.hub.sql`select from delivery_queue where destination_id = ${id}`).length;

test("claims that race take no delivery twice, and stay within the concurrency", async () => {
  const { connection, destination } = await (await t.team()).pipe({ destination: { maxConcurrency: 7 } });
  await Promise.all(range(40).map((n) => send(connection, { n })));
  const request = { destinations: [{ id: destination.id, maxJobs: 2, bytes: 0 }], bytes: 0 };
  const ids: string[] = [];
  for (let round = 0; round < 8; round++) {
    const claims = await Promise.all(range(8).map(() => claim(t.hub, request)));
    ids.push(...claims.flat().flatMap(({ jobs }) => jobs.map(({ deliveryId }) => deliveryId)));
  }
  expect(ids).toHaveLength(7);
  expect(new Set(ids).size).toBe(7);
});

test("a lease outlasts its attempt's timeout, and ends within a minute by default", async () => {
  const { connection, destination } = await (await t.team()).pipe();
  await send(connection);
  await claimJobs(destination.id);
  const [due] = await dueDestinations(t.hub, Infinity, [destination.id]);
  expect(due!.waitMs).toBeGreaterThan(15_000);
  expect(due!.waitMs).toBeLessThan(59_000);
  expect(await claimJobs(destination.id)).toEqual([]);
  await expireLeases(destination.id);
  expect(await claimJobs(destination.id)).toHaveLength(1);
});

test("recording an outcome twice keeps one attempt", async () => {
  const team = await t.team();
  const { connection, destination } = await team.pipe({ respond: () => 500 });
  const { id } = (await send(connection)).json;
  const outcome = await attempt(t.hub, (await claimJobs(destination.id))[0]!);
  await recordOutcomes(t.hub.sql, [outcome]);
  await recordOutcomes(t.hub.sql, [outcome]);
  expect((await team.delivery(id, "retrying")).attempts).toHaveLength(1);
});

test("a success that is recorded after its lease was taken over still counts, and the later failure does not undo it", async () => {
  const team = await t.team();
  const { connection, destination } = await team.pipe({ respond: ({ n }) => (n === 1 ? 200 : 500) });
  const { id } = (await send(connection)).json;
  const late = await attempt(t.hub, (await claimJobs(destination.id))[0]!);
  await expireLeases(destination.id);
  const second = await attempt(t.hub, (await claimJobs(destination.id))[0]!);
  await recordOutcomes(t.hub.sql, [late]);
  await recordOutcomes(t.hub.sql, [second]);
  expect((await team.delivery(id, "succeeded")).attempts).toHaveLength(2);
  expect(await queued(destination.id)).toBe(0);
});

test("a delivery that is cancelled during its attempt is not retried", async () => {
  const team = await t.team();
  const { connection, destination } = await team.pipe({ respond: () => 500 });
  const { id } = (await send(connection)).json;
  const [job] = await claimJobs(destination.id);
  await team.post(`/deliveries/${job!.deliveryId}/cancel`);
  await recordOutcomes(t.hub.sql, [await attempt(t.hub, job!)]);
  expect((await team.delivery(id, "cancelled")).attempts).toHaveLength(1);
  expect(await queued(destination.id)).toBe(0);
});

test("a resend that is asked for during an attempt gets an attempt of its own", async () => {
  const team = await t.team();
  const { connection, destination } = await team.pipe();
  await send(connection);
  const [job] = await claimJobs(destination.id);
  await team.post(`/deliveries/${job!.deliveryId}/resend`);
  expect(await claimJobs(destination.id)).toEqual([]);
  await recordOutcomes(t.hub.sql, [await attempt(t.hub, job!)]);
  expect(await claimJobs(destination.id)).toMatchObject([{ trigger: "resend", attemptCount: 1 }]);
});

test("large bodies are claimed within the budget of bytes, and sent whole", async () => {
  const { connection, destination, sink } = await (await t.team()).pipe();
  const body = Buffer.alloc(MIB, 1);
  for (const n of range(4)) await send(connection, n === 4 ? "small" : Buffer.concat([body, Buffer.from([n])]));
  const jobs = await claimJobs(destination.id, 2.5 * MIB);
  expect(jobs.map(({ size }) => size)).toEqual([MIB + 1, MIB + 1, 5]);
  await attempt(t.hub, jobs[0]!);
  expect(sink.calls[0]!.body.equals(Buffer.concat([body, Buffer.from([1])]))).toBe(true);
});

test("deleting a destination cancels what waits and keeps the history", async () => {
  const team = await t.team();
  const { connection, destination } = await team.pipe();
  const { id } = (await send(connection)).json;
  await team.delete(`/destinations/${destination.id}`);
  expect((await team.delivery(id, "cancelled")).destinationId).toBe(destination.id);
  expect(await queued(destination.id)).toBe(0);
});

test("a large backlog of a deleted destination is cancelled in steps", async () => {
  const team = await t.team();
  const { connection, destination } = await team.pipe();
  for (const hundred of range(CANCEL_STEP / 100 + 1))
    await Promise.all(range(100).map((n) => send(connection, { hundred, n })));
  await team.delete(`/destinations/${destination.id}`);
  expect(await queued(destination.id)).toBe(100);
  while (await cancelDeliveriesOfDeletedDestinations(t.hub));
  expect([await queued(destination.id), await team.list("/deliveries?status=pending")]).toEqual([0, []]);
});

test("a destination that holds no large body gets its guaranteed bytes even when the total budget is used up", async () => {
  const { connection, destination } = await (await t.team()).pipe();
  for (const n of range(2)) await send(connection, String(n).repeat(0.75 * MIB));
  const request = {
    destinations: [{ id: destination.id, maxJobs: 9, bytes: 9 * MIB, guaranteedBytes: MIB }],
    bytes: 0,
  };
  expect((await claim(t.hub, request))[0].jobs).toHaveLength(1);
});

test("an attempt that the hub's shutdown cuts short does not count", async () => {
  const team = await t.team();
  const { connection, destination } = await team.pipe({
    respond: (_call, res) => void res.destroy(),
    destination: { retrySchedule: [] },
  });
  const { id } = (await send(connection)).json;
  await recordOutcomes(t.hub.sql, [
    await attempt({ ...t.hub, shutdown: AbortSignal.abort() }, (await claimJobs(destination.id))[0]),
  ]);
  expect((await team.delivery(id, "pending")).attempts).toEqual([]);
  expect(await claimJobs(destination.id)).toHaveLength(1);
});

test("a delivery whose lease runs out again and again fails with that reason, and can be resent", async () => {
  const team = await t.team();
  const { connection, destination, sink } = await team.pipe();
  const { id } = (await send(connection)).json;
  for (let n = 0; n < MAX_EXPIRED_LEASES; n++) {
    expect(await claimJobs(destination.id)).toHaveLength(1);
    await expireLeases(destination.id);
  }
  await attemptDue(destination.id);
  const failed = await team.delivery(id, "failed");
  expect(failed.attempts).toMatchObject([
    { statusCode: null, error: expect.stringContaining("lease ran out 5 times") },
  ]);
  expect([sink.calls.length, await queued(destination.id)]).toEqual([0, 0]);

  await team.post(`/deliveries/${failed.id}/resend`);
  await attemptDue(destination.id);
  await team.delivery(id, "succeeded");
});

test("after a second expired lease a delivery first waits, and a recorded attempt starts the count again", async () => {
  const team = await t.team();
  const { connection, destination, sink } = await team.pipe({ respond: () => 500 });
  await send(connection);
  for (let n = 0; n < 2; n++) {
    await claimJobs(destination.id);
    await expireLeases(destination.id);
  }
  expect(await attemptDue(destination.id)).toMatchObject([{ result: "postponed" }]);
  await expireLeases(destination.id);
  expect(await attemptDue(destination.id)).toMatchObject([{ result: "retrying", job: { expiredLeases: 2 } }]);
  await expireLeases(destination.id);
  expect(await claimJobs(destination.id)).toMatchObject([{ expiredLeases: 0 }]);
  expect(sink.calls).toHaveLength(1);
});

test.each([DAY, -DAY])("a process whose clock is %i ms off sets probes and holds by the database's", async (offset) => {
  const { connection, destination } = await (
    await t.team()
  ).pipe({
    respond: (_call, res) => void res.writeHead(503, { "retry-after": "100" }).end(),
  });
  await send(connection);
  await t.hub.sql`
    update destinations set status = 'suspended', suspended_at = now(), probe_at = now() where id = ${destination.id}`;
  const skewed = { ...t.hub, clock: () => new Date(Date.now() + offset) };
  await createRecorder(skewed)(await attempt(skewed, (await claimJobs(destination.id))[0]));
  const [{ waitMs }] = await dueDestinations(t.hub, Infinity, [destination.id]);
  expect(waitMs).toBeGreaterThan(60_000);
  expect(waitMs).toBeLessThan(100_001);
});

test("one team's large bodies stop at its budget, and another team gets its guarantee past the total", async () => {
  const [one, other] = [await t.team(), await t.team()];
  const pipes = [await one.pipe(), await one.pipe(), await other.pipe()];
  for (const { connection } of pipes) await send(connection, "x".repeat(MIB));
  const budgets = { maxJobs: 9, bytes: 9 * MIB, teamBytes: 1.5 * MIB, teamGuaranteedBytes: MIB };
  const destinations = pipes.map(({ destination }) => ({ id: destination.id, ...budgets }));
  const jobs = (await claim(t.hub, { destinations, bytes: 0 })).flatMap((each) => each.jobs);
  expect(jobs.map((job) => job.destination.teamId).sort()).toEqual([one.id, other.id].sort());
  const [second] = await claim(t.hub, { destinations: [{ ...destinations[1], teamBytes: 0 }], bytes: 9 * MIB });
  expect(second).toMatchObject({ jobs: [], limited: true });
});
