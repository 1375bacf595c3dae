import { describe, expect, test } from "vitest";
import { DAY } from "@/lib/base/clock";
import { isSilent } from "@/lib/domain/shipment-silence";
import { laneOf, statusOf, timelineOf } from "@/lib/domain/shipment-timeline";

let made = 0;

function entry(status, occurredMs, detail = {}) {
  const full = { provider: "easypost", connectionId: "con_a", providerStatus: status, vendorTimed: true, ...detail };
  return { status, occurredMs, lane: laneOf(status, full.vendorTimed), eventId: `evt_${made++}`, detail: full };
}

const untimed = (status, occurredMs, detail = {}) => entry(status, occurredMs, { vendorTimed: false, ...detail });

describe("a shipment's status", () => {
  test.each([
    ["is that of the vendor's latest time", [entry("delivered", 2), entry("in_transit", 1)], "delivered"],
    ["can be undone by the vendor's own time", [entry("delivered", 1), entry("returned", 2)], "returned"],
    ["is not replaced by an unknown status", [entry("in_transit", 1), entry("unknown", 2)], "in_transit"],
    ["is unknown with nothing else", [entry("unknown", 1)], "unknown"],
    ["is the one further along at a tie", [entry("delivered", 1), entry("out_for_delivery", 1)], "delivered"],
    ["follows arrival where there is no other time", [untimed("held", 1), untimed("exception", 2)], "exception"],
    ["stays delivered after a late retry", [untimed("delivered", 1), untimed("picked_up", 2)], "delivered"],
    ["stays cleared after a late retry", [untimed("cleared", 1), untimed("held", 2)], "cleared"],
    ["stays cancelled after a late retry", [entry("cancelled", 1), untimed("delivered", 2)], "cancelled"],
    ["goes on from cleared to delivered", [untimed("cleared", 1), untimed("delivered", 2)], "delivered"],
  ])("%s", (_, entries, status) => {
    expect(statusOf(entries)).toBe(status);
    expect(statusOf(entries.toReversed())).toBe(status);
  });
});

describe("a timeline", () => {
  test.each([
    [
      "one update reported twice",
      [entry("in_transit", 1), entry("in_transit", 1, { providerStatus: "IN-TRANSIT" })],
      1,
    ],
    [
      "two vendors' status texts for one update",
      [entry("exception", 1), entry("exception", 1, { provider: "b", providerStatus: "failed" })],
      1,
    ],
    ["two status texts from one vendor", [entry("pending", 1), entry("pending", 1, { providerStatus: "PAID" })], 2],
    ["the same status text at two of the vendor's times", [entry("in_transit", 1), entry("in_transit", 2)], 2],
    ["a retry that has only its arrival time", [untimed("held", 1), untimed("held", 2)], 1],
    [
      "the same status text from another place",
      [untimed("in_transit", 1), untimed("in_transit", 2, { place: "Oslo" })],
      2,
    ],
  ])("counts %s", (_, entries, lines) => {
    expect(timelineOf(entries)).toHaveLength(lines);
  });
});

test("only a shipment that is in progress counts as silent, after three days", () => {
  const now = new Date(10 * DAY);
  expect(isSilent({ status: "in_transit", latestMs: 7 * DAY - 1 }, now)).toBe(true);
  expect(isSilent({ status: "in_transit", latestMs: 7 * DAY }, now)).toBe(false);
  expect(isSilent({ status: "delivered", latestMs: 0 }, now)).toBe(false);
});
