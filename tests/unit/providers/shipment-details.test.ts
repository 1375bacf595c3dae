import { describe, expect, it } from "vitest";
import { formatExpected } from "@/lib/providers/expected-date";
import { readTime } from "@/lib/providers/times";
import { configured, NOW, reportsOf, sampleOf } from "./requests";

const only = (id, body) => {
  const reports = reportsOf(id, body);
  expect(reports).toHaveLength(1);
  return reports[0];
};

const inTransit = (substatus) => ({
  event: "track_updated",
  data: { tracking_number: "1", tracking_status: { status: "TRANSIT", substatus } },
});
const tracked = (track_info) => ({ event: "TRACKING_UPDATED", data: { number: "1", track_info } });

describe("what decides the status, besides the word", () => {
  const track_info = { latest_status: { status: "Exception", sub_status: "Exception_Returned" } };
  const tracking_status = { status: "TRANSIT", substatus: { code: "out_for_delivery" } };

  it.each([
    ["4nortes", { event: "order.received", data: { tracking_number: "1" } }, "in_transit"],
    ["4nortes", { event: "order.received", data: { tracking_number: "1", delivery_state: "pending" } }, "in_transit"],
    ["4nortes", { event: "order.received", data: { tracking_number: "1", delivery_state: "nulled" } }, "cancelled"],
    ["shiptriage", { event: "shipment.exception", data: { trackingNumber: "1", status: "IN_TRANSIT" } }, "exception"],
    ["aftership", { msg: { tracking_number: "1", tag: "Exception", subtag: "Exception_010" } }, "returned"],
    ["aftership", { msg: { tracking_number: "1", tag: "Exception", subtag: "Exception_011" } }, "returned"],
    ["aftership", { msg: { tracking_number: "1", tag: "Exception", subtag: "Exception_013" } }, "exception"],
    ["sendcloud", { parcel: { tracking_number: "1", status: { id: 62994, message: "Verzet" } } }, "in_transit"],
    ["shippo", inTransit({ code: "package_damaged" }), "exception"],
    ["shippo", inTransit({ code: "package_held", action_required: true }), "held"],
    ["shippo", inTransit({ code: "delayed" }), "in_transit"],
    ["shippo", inTransit({ code: "something_new", action_required: true }), "exception"],
    [
      "17track",
      tracked({ latest_status: { status: "InTransit", sub_status: "InTransit_CustomsReleased" } }),
      "cleared",
    ],
    ["ups", { trackingNumber: "1", activityStatus: { type: "D" }, actualDeliveryDate: "20260501" }, "delivered"],
    ["ups", { trackingNumber: "1", activityStatus: { type: "I", code: "OT" } }, "out_for_delivery"],
    [
      "trackingmore",
      { data: { tracking_number: "1", delivery_status: "pickup", substatus: "pickup002" } },
      "ready_for_pickup",
    ],
    [
      "shipengine",
      {
        resource_type: "API_TRACK",
        data: { tracking_number: "1", status_code: "EX", status_detail_code: "RETURN_TO_SENDER" },
      },
      "returned",
    ],
    [
      "ship24",
      {
        trackings: [
          {
            tracker: { trackingNumber: "1" },
            events: [{ statusMilestone: "exception", statusCode: "exception_return" }],
          },
        ],
      },
      "returned",
    ],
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
  ["lob", { event_type: { id: "address.created" }, reference_id: "1" }],
  ["onfleet", { triggerName: "workerDuty", taskId: "1" }],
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

it("keeps a Lob letter's return envelope apart from the letter", () => {
  const body = { event_type: { id: "letter.return_envelope.re_routed" }, reference_id: "ltr_1" };
  expect(only("lob", body)).toMatchObject({ reference: "ltr_1/return-envelope", status: "in_transit" });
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

describe("history", () => {
  const [early, late] = ["2026-05-01T08:00:00Z", "2026-05-02T08:00:00Z"];
  const steps = (word, time, [first, last]) => [{ [word]: last, [time]: late }, null, { [word]: first, [time]: early }];
  const ours = ["in_transit", "delivered"];
  const events = steps("sub_status", "time_utc", ["InTransit_Other", "Delivered_Other"]);
  const tracking_history = steps("status", "status_date", ["TRANSIT", "DELIVERED"]);

  it.each([
    [
      "4nortes",
      { data: { tracking_number: "1", delivery_state: "delivered", timeline: steps("state", "timestamp", ours) } },
    ],
    [
      "easypost",
      {
        result: {
          object: "Tracker",
          tracking_code: "1",
          status: "delivered",
          tracking_details: steps("status", "datetime", ours),
        },
      },
    ],
    [
      "expresstrack",
      { tracking: { tracking_number: "1", status: "Delivered", events: steps("status", "timestamp", ours) } },
    ],
    [
      "aftership",
      {
        ts: 1.8e9,
        msg: { tracking_number: "1", tag: "Delivered", checkpoints: steps("tag", "checkpoint_time", ours) },
      },
    ],
    [
      "shippo",
      {
        event: "track_updated",
        data: { tracking_number: "1", tracking_status: { status: "DELIVERED" }, tracking_history },
      },
    ],
    ["17track", tracked({ latest_status: { status: "Delivered" }, tracking: { providers: [{ events }] } })],
  ])("%s keeps the earlier steps apart from the one that it reports", (id, body) => {
    const history = [{ status: "in_transit", occurredMs: Date.parse(early) }];
    expect(only(id, body)).toMatchObject({ status: "delivered", scanMs: Date.parse(late), history });
  });

  it("keeps the latest 100 steps", () => {
    const timeline = Array.from({ length: 500 }, (_, index) => ({ state: "in_transit", timestamp: index + 1 }));
    const { history } = only("4nortes", { data: { tracking_number: "1", delivery_state: "delivered", timeline } });
    expect([history.length, history.at(-1).occurredMs]).toEqual([100, 500_000]);
  });
});

it.each([
  ["2026-05-06", "Wed 6 May 2026"],
  ["2026-05-06T23:59:59.000000Z", "Wed 6 May 2026"],
  ["2026-05-06T00:00:00+09:00", "Wed 6 May 2026"],
  ["2026-05-06T21:30:00-07:00", "Wed 6 May 2026, 21:30 UTC-07:00"],
  ["2026-05-06 14:00:00", "Wed 6 May 2026, 14:00"],
  ["1777624200000", "Fri 1 May 2026, 08:30 UTC"],
  ["3", "3"],
  ["next week", "next week"],
])("shows the expected date %s as %s", (text, shown) => expect(formatExpected(text)).toBe(shown));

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

it("gives 17TRACK's test event a carrier and a history, as a real one has", () => {
  const [report] = reportsOf("17track", sampleOf(configured("17track")).payload.json);
  expect(report).toMatchObject({ status: "in_transit", carrier: "China Post" });
  expect(report.history.map(({ status }) => status)).toEqual(["pending", "picked_up"]);
});
