import { Webhook } from "standardwebhooks";
import { describe, expect, test } from "vitest";
import { DAY } from "@/lib/base/clock";
import { deleteAbandonedListeners } from "@/lib/maintenance/listeners";
import { useHub } from "@/tests/support/hub";
import { routedTo } from "@/tests/support/routed";

const t = useHub();

const fieldOf = async (response) => (await response).json.error.field;

describe("a pull destination", () => {
  async function consumer(fields = {}, route = {}) {
    const routed = await routedTo(t, { type: "pull", ...fields }, route);
    const { team, path } = routed;
    const pull = async (input = {}) => (await team.post(`${path}/pull`, input)).deliveries;
    const settle = (verb, deliveries, rest = {}) =>
      team.post(`${path}/${verb}`, { receipts: deliveries.map(({ receipt }) => receipt), ...rest });
    return { ...routed, pull, settle };
  }

  test("gives each delivery to one consumer, within its concurrency, and an acknowledgement counts once", async () => {
    const { team, destination, emit, pull, settle } = await consumer({ maxConcurrency: 2 });
    const ids = [await emit({ n: 1 }), await emit({ n: 2 }), await emit(Buffer.from([255]))];
    const taken = (await Promise.all([1, 2].map(() => pull({ limit: 1, waitSeconds: 8 })))).flat();
    expect(taken.map(({ eventId }) => eventId).sort()).toEqual(ids.slice(0, 2).sort());
    expect(new Webhook(destination.secret).verify(taken[0].body, taken[0].headers)).toHaveProperty("n");
    expect(await pull()).toEqual([]);
    await settle("ack", [...taken, taken[0]]);
    await settle("ack", taken);
    await settle("nack", taken);
    expect((await team.delivery(ids[0], "succeeded")).attempts).toHaveLength(1);
    expect(await pull()).toMatchObject([{ eventId: ids[2], body: "/w==", bodyEncoding: "base64" }]);
  });

  test("returns a delivery again when its time is up, and retries a failure by the schedule", async () => {
    const { team, destination, emit, pull, settle } = await consumer({ retrySchedule: [0] });
    const eventId = await emit();
    await pull();
    await t.hub.sql`update delivery_queue set due_at = now() - interval '1 s' where destination_id = ${destination.id}`;
    await settle("nack", await pull({ waitSeconds: 8 }), { error: "The disk is full." });
    await settle("nack", await pull({ waitSeconds: 8 }));
    const { attempts } = await team.delivery(eventId, "failed", 2);
    expect(attempts.map(({ error }) => error)).toContain("The disk is full.");
  });

  test("counts a failure once towards its health, however often it is reported", async () => {
    const { team, path, emit, pull, settle } = await consumer();
    await emit();
    const taken = await pull();
    for (let n = 0; n < 3; n++) await settle("nack", taken);
    expect(await team.get(path)).toMatchObject({ consecutiveFailures: 1, recentAttempts: { count: 1, failed: 1 } });
  });

  test("returns no more deliveries at once than one call can acknowledge", async () => {
    const transform = `const transform = () => '"'.repeat(9000)`;
    const { emit, pull, settle } = await consumer({ maxConcurrency: 25 }, { transform });
    for (let n = 0; n < 25; n++) await emit({ n });
    const first = await pull({ limit: 25 });
    await settle("ack", first);
    expect(first.length + (await pull({ limit: 25, waitSeconds: 8 })).length).toBe(25);
  });

  test("takes only its own receipts, and no other type can be pulled from", async () => {
    const { team, emit, pull } = await consumer();
    await emit();
    const [{ receipt }] = await pull();
    const other = await team.post("/destinations", { name: "Other", type: "pull" });
    expect(await fieldOf(team.raw("POST", `/destinations/${other.id}/ack`, { receipts: [receipt] }))).toBe(
      "receipts.0",
    );
    const { destination } = await team.pipe();
    expect(await fieldOf(team.raw("POST", `/destinations/${destination.id}/pull`, {}))).toBe("id");
  });

  test("is pinged through its consumer", async () => {
    const { team, path, pull, settle, ping } = await consumer();
    const pinged = ping();
    await settle("ack", await pull({ waitSeconds: 8 }));
    expect(await pinged).toMatchObject({ ok: true });
    await team.patch(path, { timeoutSeconds: 0.1 });
    expect(await ping()).toMatchObject({ ok: false, error: expect.stringContaining("No consumer") });
  });

  test("is not deleted for being idle, as a listener is", async () => {
    const { team, path, pull } = await consumer();
    await pull();
    await deleteAbandonedListeners({ ...t.hub, clock: () => new Date(Date.now() + 10 * DAY) });
    expect(await team.get(path)).toMatchObject({ listenedAt: expect.any(String) });
  });
});
