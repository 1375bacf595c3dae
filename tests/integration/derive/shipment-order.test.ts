import fc from "fast-check";
import { afterAll, beforeAll, expect, test } from "vitest";
import { newId } from "@/lib/base/ids";
import { openPools } from "@/lib/db/client";
import { applyShipments } from "@/lib/derive/shipments/apply";
import { eraseShipmentEntries } from "@/lib/derive/shipments/erase";
import { progressOf } from "@/lib/domain/shipment-status";
import { SHIPMENT_STATUSES } from "@/lib/domain/shipments";
import { teamContext } from "@/lib/services/context";
import { listShipments } from "@/lib/services/shipments/list";
import { createDatabase } from "@/tests/support/database";

let database, pools;

beforeAll(async () => {
  database = await createDatabase();
  pools = openPools(database.url);
});

afterAll(async () => {
  await pools.close();
  await database.drop();
});

const RUNS = { seed: 6, numRuns: 40 };

// Few times and references, so that ties, duplicates and links are common.
const report = (about, vendorTimed) =>
  fc
    .record({
      about,
      vendorTimed,
      provider: fc.constantFrom("easypost", "4nortes"),
      status: fc.constantFrom(...SHIPMENT_STATUSES),
      occurredAt: fc.integer({ min: 1, max: 6 }).map((minute) => new Date(minute * 60_000)),
      place: fc.constantFrom(undefined, "Oslo", "Lima"),
    })
    .map(({ about, provider, ...details }) => ({
      provider,
      report: { ...about, ...details, providerStatus: details.status },
    }));

const PARCEL = { reference: "P-1", scope: "team" };
const parcelsAndOrders = fc.constantFrom(
  PARCEL,
  { reference: "p 1", scope: "team" },
  { reference: "P-2", scope: "team" },
  { reference: "order", scope: "connection" },
  { reference: "order", scope: "connection", trackingNumber: "P-1" },
  { reference: "order", scope: "connection", trackingNumber: "P-2" },
);
const reports = (about, vendorTimed) =>
  fc.array(report(about, vendorTimed), { minLength: 1, maxLength: 12, size: "max" });

/** Applies the reports to a new team, `batch` at a time. Each report comes from its own event. */
async function applyReports(given, batch = given.length) {
  const teamId = newId("team");
  const sourced = given.map((each) => ({ ...each, teamId, connectionId: "con_a", eventId: newId("evt") }));
  for (let at = 0; at < sourced.length; at += batch) {
    await pools.sql.begin((tx) => applyShipments(tx, sourced.slice(at, at + batch)));
  }
  const context = teamContext({ db: pools.db, clock: () => new Date() }, teamId, "viewer", {});
  async function read() {
    const { data } = await listShipments(context, {});
    return data
      .map(({ id, timeline, ...rest }) => ({
        ...rest,
        timeline: timeline.map(({ eventId, eventIds, ...fact }) => fact),
      }))
      .sort((a, b) => a.reference.localeCompare(b.reference));
  }
  return { read, context, eventIds: sourced.map(({ eventId }) => eventId) };
}

test("any order, batching and repetition of vendor-timed events ends in the same timelines", () => {
  const arrivals = reports(parcelsAndOrders, fc.constant(true)).chain((all) =>
    fc.subarray(all).chain((duplicates) => {
      const sent = [...all, ...duplicates];
      return fc.tuple(
        fc.constant(all),
        fc.shuffledSubarray(sent, { minLength: sent.length }),
        fc.integer({ min: 1, max: 5 }),
      );
    }),
  );
  return fc.assert(
    fc.asyncProperty(arrivals, async ([all, shuffled, batch]) => {
      const expected = await (await applyReports(all)).read();
      expect(expected).not.toEqual([]);
      expect(await (await applyReports(shuffled, batch)).read()).toEqual(expected);
    }),
    RUNS,
  );
});

test("the stored status equals the status computed from the whole timeline", () =>
  fc.assert(
    fc.asyncProperty(reports(fc.constant(PARCEL), fc.boolean()), async (all) => {
      const marks = all.map(({ report: { status, occurredAt, vendorTimed } }) => ({
        status,
        occurredMs: occurredAt.getTime(),
        vendorTimed,
      }));
      expect(await (await applyReports(all, 2)).read()).toMatchObject([{ status: progressOf(marks).status }]);
    }),
    RUNS,
  ));

test("erasing events leaves the shipments that the remaining events alone would make", () =>
  fc.assert(
    fc.asyncProperty(reports(parcelsAndOrders, fc.boolean()), fc.nat(6), async (all, count) => {
      const { read, context, eventIds } = await applyReports(all, 3);
      await context.db.transaction((tx) => eraseShipmentEntries(tx, eventIds.slice(0, count)));
      expect(await read()).toEqual(await (await applyReports(all.slice(count))).read());
    }),
    RUNS,
  ));
