import { expect, test } from "vitest";
import type { DeliveryJob } from "@/lib/delivery/claim";
import { createSlots, SLOTS } from "@/lib/engines/slots";

const job = (id: string, teamId: string, size = 1) => ({ destination: { id, teamId }, size }) as DeliveryJob;

/** Gives `count` destinations that never answer all the slots that they can get. */
function hog(slots: ReturnType<typeof createSlots>, teamId: string, count: number): number {
  const ready = new Map(Array.from({ length: count }, (_, n) => [`${teamId} ${n}`, teamId]));
  let taken = 0;
  for (let want = slots.share(ready); want.destinations.length > 0; want = slots.share(ready)) {
    for (const { id, room } of want.destinations) for (let n = 0; n < room; n++, taken++) slots.take(job(id, teamId));
  }
  return taken;
}

test("slow destinations leave room for a fresh one, of their own team or another", () => {
  const slots = createSlots();
  for (const team of ["a", "b", "c"]) hog(slots, team, 20);
  const rooms = slots.share(
    new Map([
      ["own", "a"],
      ["other", "d"],
      ["unknown", undefined],
    ]),
  ).destinations;
  expect(rooms.map(({ room }) => room)).toEqual([SLOTS.assured, SLOTS.assured, SLOTS.assured]);
});

test("one team cannot take every slot, however many destinations it makes", () => {
  const slots = createSlots();
  expect(hog(slots, "a", 5000)).toBe(SLOTS.team.hard);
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
