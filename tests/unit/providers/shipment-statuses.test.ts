import { describe, expect, it } from "vitest";
import { providerInfo, PROVIDERS } from "@/lib/providers";
import { configured, inbound, NOW, reportsOf } from "./requests";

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
  shipengine: [
    (status_code) => ({
      resource_type: "API_TRACK",
      data: { tracking_number: "42", status_code, events: [{ occurred_at: TIME }] },
    }),
    {
      UN: "unknown",
      NY: "pending",
      AC: "picked_up",
      IT: "in_transit",
      AT: "exception",
      SP: "ready_for_pickup",
      DE: "delivered",
      EX: "exception",
    },
  ],
  "uber-direct": [
    (status) => ({ kind: "event.delivery_status", delivery_id: "42", created: TIME, status }),
    {
      pickup: "pending",
      pickup_complete: "picked_up",
      dropoff: "out_for_delivery",
      canceled: "cancelled",
      returned: "returned",
    },
    own,
  ],
  lob: [
    (word) => ({ event_type: { id: `letter.certified.${word}` }, reference_id: "42", date_created: TIME }),
    {
      created: "pending",
      mailed: "picked_up",
      "re-routed": "in_transit",
      processed_for_delivery: "out_for_delivery",
      issue: "exception",
      returned_to_sender: "returned",
      deleted: "cancelled",
    },
    own,
  ],
  trackingmore: [
    (delivery_status) => ({ data: { tracking_number: "42", delivery_status, latest_checkpoint_time: TIME } }),
    {
      notfound: "unknown",
      inforeceived: "pending",
      transit: "in_transit",
      pickup: "out_for_delivery",
      undelivered: "exception",
    },
  ],
  ship24: [
    (statusMilestone) => ({
      trackings: [{ tracker: { trackingNumber: "42" }, events: [{ statusMilestone, occurrenceDatetime: TIME }] }],
    }),
    { info_received: "pending", failed_attempt: "exception", available_for_pickup: "ready_for_pickup" },
  ],
  easyship: [
    (status) => ({
      event_type: "shipment.tracking.status.changed",
      tracking_status: { tracking_number: "42", status },
    }),
    {
      "Pending Tracking Event": "pending",
      "In Transit to Customer": "in_transit",
      "Cancelled, Pending Refund": "cancelled",
    },
    { occurredAt: NOW, vendorTimed: false },
  ],
  ups: [
    (type) => ({
      trackingNumber: "42",
      activityStatus: { type },
      gmtActivityDate: "20260501",
      gmtActivityTime: "083000",
    }),
    { M: "pending", MV: "cancelled", I: "in_transit", X: "exception", D: "out_for_delivery" },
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

it.each([
  ["taskAssigned", false, { status: "pending" }],
  ["taskStarted", false, { status: "out_for_delivery" }],
  ["taskStarted", true, { status: "pending" }],
  ["taskCompleted", false, { status: "delivered" }],
  ["taskCompleted", true, { status: "picked_up" }],
  ["taskFailed", false, { status: "exception" }],
  ["predictedTaskDelay", false, { estimateOnly: true }],
])("onfleet reads %s, with pickupTask %s, as %j", (triggerName, pickupTask, expected) => {
  const reports = reportsOf("onfleet", { triggerName, taskId: "42", time: EPOCH, data: { task: { pickupTask } } });
  expect(reports).toMatchObject([{ reference: "42", ...own, occurredAt: new Date(TIME), ...expected }]);
});

const SHIPBOB = {
  last_update_at: TIME,
  tracking: { tracking_number: "42" },
  status_details: [{ name: "OutForDelivery" }],
};

it.each([
  ["order.shipped", { shipments: [SHIPBOB, { tracking: null }] }, "pending"],
  ["order.shipment.tracking_received", { event_time: TIME, tracking: { tracking_id: "42" } }, "pending"],
  ["order.shipment.tracking.updated", SHIPBOB, "out_for_delivery"],
  ["order.shipment.on_hold", SHIPBOB, "held"],
  ["shipment_delivered", SHIPBOB, "delivered"],
])("shipbob reads %s", (type, body, status) => {
  const reports = configured("shipbob").shipments({ ...inbound(body), type });
  expect(reports).toMatchObject([{ reference: "42", occurredAt: new Date(TIME), status }]);
});

it("shiphero reports each package once, and no word that stands in for a number", () => {
  const packages = ["1", "2", "Pickup"].map((tracking_number) => ({ shipping_label: { tracking_number } }));
  const fulfillment = { tracking_number: "1", order_number: "#9" };
  expect(reportsOf("shiphero", { webhook_type: "Shipment Update", fulfillment, packages })).toMatchObject(
    ["1", "2"].map((reference) => ({ reference, status: "pending", orderReference: "#9" })),
  );
});

it("covers every provider that reports shipments", () => {
  const reporting = PROVIDERS.map(({ id }) => id).filter((id) => providerInfo(id).reportsShipments);
  expect([...Object.keys(MAPPINGS), "duty-pro", "onfleet", "shipbob", "shiphero"].sort()).toEqual(reporting.sort());
});
