import { expect, test } from "vitest";
import type { DeliveryJob } from "@/lib/delivery/claim";
import { createSlots, SLOTS } from "@/lib/engines/slots";

const job = (id: string, teamId: string, size = 1) => ({ destination: { id, teamId }, size }) as DeliveryJob;

/** Gives `count` destinations that never respond all the slots that they can get. */
function fillSlots(slots: ReturnType<typeof createSlots>, teamId: string, count: number): number {
  const ready = new Map(Array.from({ length: count }, (_, n) => [`${teamId} ${n}`, teamId]));
  let taken = 0;
  for (let request = slots.share(ready); request.destinations.length > 0; request = slots.share(ready)) {
    for (const { id, maxJobs } of request.destinations)
      for (let n = 0; n < maxJobs; n++, taken++) slots.take(job(id, teamId));
  }
  return taken;
}

test("slow destinations leave slots for a new one, of their own team or another", () => {
  const slots = createSlots();
  for (const team of ["a", "b", "c"]) fillSlots(slots, team, 20);
  const shares = slots.share(
    new Map([
      ["own", "a"],
      ["other", "d"],
      ["unknown", undefined],
    ]),
  ).destinations;
  expect(shares.map(({ maxJobs }) => maxJobs)).toEqual([SLOTS.guaranteed, SLOTS.guaranteed, SLOTS.guaranteed]);
});

test("one team cannot take every slot, however many destinations it makes", () => {
  const slots = createSlots();
  expect(fillSlots(slots, "a", 5000)).toBe(SLOTS.team.hard);
  expect(slots.share(new Map([["other", "b"]])).destinations).toHaveLength(1);
});

test("a large body counts against the budgets until its slot is freed", () => {
  const slots = createSlots();
  const ready = new Map([["one", "a"]]);
  const before = slots.share(ready);
  const free = slots.take(job("one", "a", 1_000_000));
  const during = slots.share(ready);
  expect([before.bytes - during.bytes, before.destinations[0].bytes - during.destinations[0].bytes]).toEqual([
    1e6, 1e6,
  ]);
  free();
  expect(slots.share(ready)).toEqual(before);
});

test("a team gets its guaranteed slots when other teams hold all the rest", () => {
  const slots = createSlots();
  for (const team of ["a", "b"]) fillSlots(slots, team, 1000);
  expect(fillSlots(slots, "c", 100)).toBe(SLOTS.team.guaranteed);
});

test("a team with thousands of destinations ready leaves another a place in the next claim", () => {
  const ready = new Map(Array.from({ length: 5000 }, (_, n) => [`a ${n}`, "a"])).set("other", "b");
  const { destinations } = createSlots().share(ready);
  expect(destinations[1].id).toBe("other");
});

test("a team's large bodies use up only its own budget, and the guarantees stay under the hard limit", () => {
  const slots = createSlots();
  const { team, all } = SLOTS.largeBytes;
  slots.take(job("hanging", "a", team.hard));
  const [own, other] = slots.share(new Map(Object.entries({ own: "a", other: "b" }))).destinations;
  expect([own.teamBytes < 0, own.guaranteedBytes, own.teamGuaranteedBytes]).toEqual([true, 0, 0]);
  expect([other.teamBytes, other.teamGuaranteedBytes]).toEqual([team.soft, team.guaranteed]);

  const many = slots.share(new Map(Array.from({ length: 100 }, (_, n) => [`destination ${n}`, `team ${n}`])));
  const promised = many.destinations.reduce((sum, each) => sum + each.teamGuaranteedBytes + each.guaranteedBytes, 0);
  expect(promised).toBeLessThanOrEqual(all.hard - all.soft);
});
