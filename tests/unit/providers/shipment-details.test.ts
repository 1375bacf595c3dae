import { describe, expect, it } from "vitest";
import { readTime } from "@/lib/providers/times";
import { NOW, reportsOf } from "./requests";

const only = (id, body) => {
  const reports = reportsOf(id, body);
  expect(reports).toHaveLength(1);
  return reports[0];
};

describe("what decides the status, besides the word", () => {
  const track_info = { latest_status: { status: "Exception", sub_status: "Exception_Returned" } };
  const tracking_status = { status: "TRANSIT", substatus: { code: "out_for_delivery" } };

  it.each([
    ["4nortes", { event: "order.received", data: { tracking_number: "1" } }, "pending"],
    ["4nortes", { event: "order.received", data: { tracking_number: "1", delivery_state: "picked_up" } }, "picked_up"],
    ["varmo", { event: "delivery.exception", data: { id: "1", status: "in_transit" } }, "exception"],
    ["sendcloud", { parcel: { tracking_number: "1", status: { id: 11, message: "Bezorgd" } } }, "delivered"],
    ["shippo", { event: "track_updated", data: { tracking_number: "1", tracking_status } }, "out_for_delivery"],
    ["17track", { event: "TRACKING_UPDATED", data: { number: "1", track_info } }, "returned"],
  ])("%s: %j", (id, body, status) => expect(only(id, body).status).toBe(status));
});

it.each([
  ["easypost", { description: "refund.successful", result: { object: "Refund", tracking_code: "1" } }],
  ["arta", { object: "request", type: "request.created", data: { shortcode: "1", status: "pending" } }],
  ["globe", { event: "order.cod_paid", data: { orderId: "1" } }],
  ["stannp", { event: "campaign_status", campaigns: [{ id: 1, status: "printing" }] }],
  ["shippo", { event: "transaction_created", data: { tracking_number: "1" } }],
  ["17track", { event: "TRACKING_STOPPED", data: { number: "1" } }],
  ["chidori", { data: { trackingId: " ", status: "DELIVERED" } }],
])("%s makes no entry of %j", (id, body) => expect(reportsOf(id, body)).toEqual([]));

it.each([
  ["4nortes", { data: { tracking_number: "1", external_reference: "#9" } }],
  ["shiptriage", { data: { trackingNumber: "1", customerRef: "#9" } }],
  ["expresstrack", { tracking: { tracking_number: "1", metadata: { order_id: "#9" } } }],
  ["globe", { event: "delivery_status.updated", data: { orderId: "1", orderName: "#9" } }],
  ["arta", { type: "shipment.created", data: { shortcode: "1", internal_reference: "#9" } }],
  ["aftership", { msg: { tracking_number: "1", order_number: "#9" } }],
  ["sendcloud", { parcel: { tracking_number: "1", order_number: "#9" } }],
])("%s gives the merchant's order reference", (id, body) => expect(only(id, body).orderReference).toBe("#9"));

it("links a Globe order to its label's tracking number", () => {
  const report = only("globe", { event: "shipping_label.created", data: { orderId: 5, trackingNumber: "T1" } });
  expect(report).toMatchObject({ reference: "5", trackingNumber: "T1", status: "pending" });
});

it("makes an entry of each Stannp mailpiece that has an id", () => {
  const mailpieces = [{ id: 1, status: "printing" }, null, { status: "printing" }, { id: 2, status: "delivered" }];
  expect(reportsOf("stannp", { mailpieces })).toMatchObject([
    { reference: "1" },
    { reference: "2", status: "delivered" },
  ]);
});

it("takes the place and the reason from the latest scan, in either order, and a reason only for trouble", () => {
  const scan = (day, city) => ({
    datetime: `2026-05-0${day}`,
    message: `At ${city}`,
    tracking_location: { city, country: "US" },
  });
  const scans = [scan(1, "Reno"), scan(2, "Boise")];
  const tracker = (status, tracking_details) =>
    only("easypost", { result: { object: "Tracker", tracking_code: "1", status, tracking_details } });
  expect(tracker("failure", scans)).toMatchObject({ place: "Boise, US", reason: "At Boise" });
  expect(tracker("failure", scans.toReversed())).toEqual(tracker("failure", scans));
  expect(tracker("in_transit", scans)).not.toHaveProperty("reason");
});

it("keeps proof of delivery, with HTTP links alone", () => {
  const urls = ["https://example.com/1.jpg", "javascript:alert(1)", "https://example.com/1.jpg", "//example.com"];
  const delivery_proof = { recipient_name: "Front desk", photos: urls.map((url) => ({ url })) };
  const report = only("4nortes", {
    data: { tracking_number: "1", estimated_delivery_date: "2026-05-06", delivery_proof },
  });
  expect(report).toMatchObject({ expectedAt: "2026-05-06", proof: { signedBy: "Front desk", urls: [urls[0]] } });
});

describe("references", () => {
  const referenceOf = (json) => only("shiptriage", `{"data":{"trackingNumber":${json}}}`).reference;

  it("keep every digit and leading zero", () => {
    expect(["94001118992233445566771", '" 0034 "'].map(referenceOf)).toEqual(["94001118992233445566771", "0034"]);
  });

  it("stay distinct when they have to be truncated or cleaned", () => {
    const references = [`"${"x".repeat(300)}a"`, `"${"x".repeat(300)}b"`, '"\\u0000"', '"\\ud800"'].map(referenceOf);
    expect(new Set(references).size).toBe(4);
    for (const reference of references) expect(reference).toMatch(/^[x…~\ufffd\da-f]{1,200}$/);
  });
});

describe("times", () => {
  it.each([
    "2026-05-01T08:30:00Z",
    "2026-05-01T08:30:00.000999",
    "2026-05-01 08:30",
    "2026-05-01T10:30:00+02:00",
    "2026-05-01T03:00:00-0530",
    "2026-05-01 08:30:00 UTC",
    "Fri, 01 May 2026 08:30:00 GMT",
    1777624200,
    "1777624200000",
  ])("reads %j", (value) => expect(readTime(value)).toEqual(new Date("2026-05-01T08:30:00Z")));

  it.each(["", "yesterday", "01/05/2026", "2026-02-30", "2026-05-01T25:00", "0000-00-00 00:00:00", 0, -5, 1e18, null])(
    "takes the arrival in place of %j",
    (timestamp) => {
      const report = only("chidori", { timestamp, data: { trackingId: "1" } });
      expect(report).toMatchObject({ occurredAt: NOW, vendorTimed: false });
    },
  );
});
