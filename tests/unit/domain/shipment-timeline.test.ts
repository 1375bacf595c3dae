import { describe, expect, test } from "vitest";
import { DAY } from "@/lib/base/clock";
import { isSilent } from "@/lib/domain/shipment-silence";
import { progressOf } from "@/lib/domain/shipment-status";
import { timelineOf } from "@/lib/domain/shipment-timeline";

let made = 0;

function entry(status, occurredMs, detail = {}) {
  const full = { provider: "easypost", connectionId: "con_a", providerStatus: status, vendorTimed: true, ...detail };
  return { status, occurredMs, eventId: `evt_${made++}`, detail: full };
}

const untimed = (status, occurredMs, detail = {}) => entry(status, occurredMs, { vendorTimed: false, ...detail });

const estimate = (status, occurredMs) => entry(status, occurredMs, { estimateOnly: true });
const statusOf = (entries) => progressOf(entries.map((each) => ({ ...each, ...each.detail }))).status;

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
    ["is never pending again after a pickup", [entry("picked_up", 1), entry("pending", 2)], "picked_up"],
    [
      "is not pending after a pickup and an exception",
      [entry("in_transit", 1), entry("exception", 2), entry("pending", 3)],
      "exception",
    ],
    ["is pending again after a label that failed", [entry("exception", 1), entry("pending", 2)], "pending"],
    [
      "goes back to a depot by the vendor's own time",
      [entry("out_for_delivery", 1), entry("in_transit", 2)],
      "in_transit",
    ],
    ["does not go back by a late retry", [untimed("out_for_delivery", 1), untimed("picked_up", 2)], "out_for_delivery"],
    [
      "does not go back to customs by a late retry",
      [entry("out_for_delivery", 1), untimed("cleared", 2)],
      "out_for_delivery",
    ],
    [
      "stays an exception after a late pickup",
      [untimed("in_transit", 1), untimed("exception", 2), untimed("picked_up", 3)],
      "exception",
    ],
    [
      "moves again after an exception",
      [untimed("out_for_delivery", 1), untimed("exception", 2), untimed("in_transit", 3)],
      "in_transit",
    ],
    ["stays returned after a late retry", [untimed("returned", 1), untimed("exception", 2)], "returned"],
    ["is not changed by a new estimate", [entry("exception", 1), estimate("in_transit", 2)], "exception"],
    ["is that of an estimate if there is nothing else", [estimate("in_transit", 1)], "in_transit"],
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

describe("a payload's history", () => {
  const scan = (status, occurredMs) => ({ status, providerStatus: status, occurredMs });
  const steps = (entries) => timelineOf(entries).map(([{ status, occurredMs }]) => `${status} ${occurredMs}`);

  test("fills in what was missed, once, and not what an event reported under another time", () => {
    const first = entry("picked_up", 15, { scanMs: 10 });
    const second = { ...entry("out_for_delivery", 30), history: [scan("picked_up", 10), scan("in_transit", 20)] };
    const third = { ...entry("delivered", 40), history: [...second.history, scan("out_for_delivery", 30)] };
    expect(steps([third, first, second])).toEqual([
      "picked_up 15",
      "in_transit 20",
      "out_for_delivery 30",
      "delivered 40",
    ]);
  });

  test("never comes after the event that lists it", () => {
    expect(steps([{ ...entry("in_transit", 10), history: [scan("exception", 99)] }])).toEqual([
      "exception 9",
      "in_transit 10",
    ]);
  });
});

test("a new estimate shows the status that the shipment had", () => {
  const items = timelineOf([entry("exception", 1), estimate("in_transit", 2)]);
  expect(items.map(([{ status }]) => status)).toEqual(["exception", "exception"]);
});

test("only a shipment that is in progress counts as silent, after three days", () => {
  const now = new Date(10 * DAY);
  expect(isSilent({ status: "in_transit", latestMs: 7 * DAY - 1 }, now)).toBe(true);
  expect(isSilent({ status: "in_transit", latestMs: 7 * DAY }, now)).toBe(false);
  expect(isSilent({ status: "delivered", latestMs: 0 }, now)).toBe(false);
});
