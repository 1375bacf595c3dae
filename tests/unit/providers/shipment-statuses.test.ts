import { describe, expect, it } from "vitest";
import { providerInfo, PROVIDERS } from "@/lib/providers";
import { NOW, reportsOf } from "./requests";

const TIME = "2026-05-01T08:30:00Z";
const ZONELESS = TIME.replace("Z", ".000000");
const EPOCH = Date.parse(TIME);
const own = { scope: "connection" };

/**
 * For each provider: a function that builds a body about parcel 42 with a given status word, the status that each word
 * maps to, and how its reports differ from the usual ones.
 */
const MAPPINGS = {
  chidori: [
    (status) => ({ timestamp: TIME, data: { trackingId: "42", status } }),
    { PAID: "pending", ASSIGNED: "pending", PICKED_UP: "picked_up", CANCELLED: "cancelled" },
  ],
  "4nortes": [
    (delivery_state) => ({ timestamp: TIME, data: { tracking_number: "42", delivery_state } }),
    { failed: "exception", nulled: "cancelled", out_for_delivery: "out_for_delivery" },
  ],
  varmo: [(status) => ({ timestamp: TIME, data: { id: "42", status } }), { dispatched: "picked_up" }, own],
  shiptriage: [
    (status) => ({ timestamp: TIME, data: { trackingNumber: "42", status } }),
    { DELIVERY_FAILED: "exception", IN_TRANSIT: "in_transit" },
  ],
  expresstrack: [
    (status) => ({ timestamp: TIME, tracking: { tracking_number: "42", status } }),
    { "Out for Delivery": "out_for_delivery", "in-transit": "in_transit", ReadyForPickup: "ready_for_pickup" },
  ],
  easypost: [
    (status) => ({ description: "tracker.updated", result: { tracking_code: "42", status, updated_at: TIME } }),
    {
      pre_transit: "pending",
      available_for_pickup: "ready_for_pickup",
      return_to_sender: "returned",
      failure: "exception",
      error: "exception",
    },
  ],
  arta: [
    (status) => ({ object: "shipment", data: { shortcode: "42", status, updated_at: ZONELESS } }),
    { confirmed: "pending", collected: "picked_up", completed: "delivered" },
  ],
  chowdeck: [
    (word) => ({ category: `ORDER_${word}`, payload: { id: 42 } }),
    {
      CREATED: "pending",
      ASSIGNED: "pending",
      AWAITING_PICKUP: "pending",
      PICKED_UP: "picked_up",
      ARRIVED_AT_CUSTOMER_LOCATION: "out_for_delivery",
      COMPLETE: "delivered",
    },
    { ...own, occurredAt: NOW, vendorTimed: false },
  ],
  globe: [
    (status) => ({ event: "delivery_status.updated", sentAt: TIME, data: { orderId: 42, status } }),
    { IN_TRANSIT: "in_transit" },
    { ...own, vendorTimed: false },
  ],
  stannp: [
    (status) => ({ created: "2026-05-01 08:30:00", mailpieces: [{ id: 42, status }] }),
    { printing: "pending", dispatched: "in_transit", local_delivery: "out_for_delivery", returned: "returned" },
    own,
  ],
  shippo: [
    (status) => ({
      event: "track_updated",
      data: { tracking_number: "42", tracking_status: { status, status_date: TIME } },
    }),
    { PRE_TRANSIT: "pending", TRANSIT: "in_transit", FAILURE: "exception", RETURNED: "returned" },
  ],
  aftership: [
    (tag) => ({ ts: EPOCH / 1000, msg: { tracking_number: "42", tag } }),
    { InfoReceived: "pending", AvailableForPickup: "ready_for_pickup", AttemptFail: "exception", Expired: "exception" },
  ],
  sendcloud: [
    (message) => ({ timestamp: EPOCH, parcel: { tracking_number: "42", status: { message } } }),
    { "Ready to send": "pending", "Driver en route": "out_for_delivery", "Returned to sender": "returned" },
  ],
  "17track": [
    (status) => ({
      event: "TRACKING_UPDATED",
      data: { number: "42", track_info: { latest_status: { status }, latest_event: { time_utc: TIME } } },
    }),
    { InfoReceived: "pending", InTransit: "in_transit", DeliveryFailure: "exception", NotFound: "unknown" },
  ],
};

describe.each(Object.entries(MAPPINGS))("%s", (id, [body, words, differences]) => {
  const everywhere = { Delivered: "delivered", "Lost at sea": "unknown", constructor: "unknown" };

  it.each(Object.entries({ ...words, ...everywhere }))("reads %s as %s, and keeps the word", (word, status) => {
    const usual = { reference: "42", scope: "team", occurredAt: new Date(TIME), vendorTimed: true };
    expect(reportsOf(id, body(word))).toMatchObject([{ ...usual, status, providerStatus: word, ...differences }]);
  });
});

it.each([
  [{ held: true }, "held"],
  [{ held: true, held_on_error: true }, "exception"],
  [{ held: false }, "cleared"],
  [{ held: false, canceled: true }, "cancelled"],
  [{}, "unknown"],
])("duty-pro reads %j as %s, at its arrival", (flags, status) => {
  const expected = { reference: "42", scope: "team", status, occurredAt: NOW, vendorTimed: false };
  expect(reportsOf("duty-pro", { reference: "42", ...flags })).toMatchObject([expected]);
});

it("covers every provider that reports shipments", () => {
  const reporting = PROVIDERS.map(({ id }) => id).filter((id) => providerInfo(id).reportsShipments);
  expect([...Object.keys(MAPPINGS), "duty-pro"].sort()).toEqual(reporting.sort());
});
