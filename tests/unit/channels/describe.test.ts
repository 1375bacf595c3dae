import { expect, test } from "vitest";
import { describeEvent } from "@/lib/channels";
import { inert } from "@/lib/channels/inert";
import { eventView } from "@/tests/support/event-view";

const link = "https://hub.example.com/events/evt_1";
const describe = (given) => describeEvent(eventView(given), link);

test("a shipment reads as a sentence", () => {
  const report = {
    carrier: "DHL",
    reference: "0034",
    status: "exception",
    providerStatus: "DELIVERY_FAILED",
    reason: "RECIPIENT_NOT_AVAILABLE",
    place: "Köln",
  };
  expect(describe({ reports: [report] })).toEqual({
    title: "DHL 0034: delivery failed, recipient not available",
    facts: [
      ["Place", "Köln"],
      ["Time", "2026-03-01 09:30 UTC"],
      ["Event", "tracker.updated from EasyPost"],
    ],
    link,
    key: "evt_1",
    test: false,
  });
});

test("a status that Hookyard does not know keeps the vendor's word", () => {
  expect(describe({ reports: [{ status: "unknown", providerStatus: "AT_DEPOT" }] }).title).toBe(
    "EasyPost REF-1: at depot",
  );
});

test("of many shipments, the first are listed and the rest counted", () => {
  const { title, facts } = describe({ reports: Array(8).fill({}) });
  expect(title).toBe("EasyPost: updates on 8 shipments");
  expect(facts.slice(4, 6)).toEqual([
    ["Shipment 5", "REF-1, in transit"],
    ["Not listed", "3 more"],
  ]);
});

test("any other event shows its type and a few common fields", () => {
  const body = '{"id":"outer","data":{"id":12345678901234567891,"status":"paid","token":"hush"}}';
  expect(describe({ type: "invoice.paid", body })).toMatchObject({
    title: "EasyPost: invoice.paid",
    facts: [
      ["Status", "paid"],
      ["Id", "12345678901234567891"],
      ["Received", "2026-03-01 10:00 UTC"],
    ],
  });
});

test("a test and an unverified event say so", () => {
  expect(describe({ kind: "test" }).test).toBe(true);
  expect(describe({ verified: false }).facts[0]).toEqual(["Warning", expect.stringContaining("not verified")]);
});

test("an alert has its own title and link, and a vendor's event cannot pose as one", () => {
  const body = JSON.stringify({
    id: "alr_1",
    phase: "end",
    title: "Warehouse is answering again",
    detail: "Its deliveries are going out.",
    link: "/destinations/dst_1",
    subject: { id: "dst_1", name: "Warehouse" },
    startedAt: "2026-03-01T08:00:00Z",
    endedAt: "2026-03-01T09:00:00Z",
  });
  expect(describe({ kind: "alert", body })).toEqual({
    title: "Warehouse is answering again",
    facts: [
      ["Detail", "Its deliveries are going out."],
      ["About", "Warehouse"],
      ["Started", "2026-03-01 08:00 UTC"],
      ["Ended", "2026-03-01 09:00 UTC"],
    ],
    link: "https://hub.example.com/destinations/dst_1",
    key: "alr_1",
    phase: "end",
  });
  const posing = describe({ body });
  expect([posing.link, posing.key, posing.phase]).toEqual([link, "evt_1", undefined]);
});

test.each([
  ["DHL 0034: 12.50 kg, 09:30, A/B & co.", "DHL 0034: 12.50 kg, 09:30, A/B & co."],
  ["https://example.com/a", "https[:]//|example.|com/a"],
  ["пример.рф 192.0.2.1", "пример.|рф 192.0.|2.1"],
  ["<!channel> <@U1> @here #ops", "‹!channel› ‹@|U1› @|here #|ops"],
  ["/start $USD tel:1 &lt; {{DATE}} ${a}", "/|start $|USD tel:|1 &|lt; {|{DATE}} $|{a}"],
  ["a\r\n\u2028b\0\u202ec\ud800", "a b c\ufffd"],
  ["example.\u00adcom :\u200d//", "example.|com [:]//"],
  ["\\\\host\\share", "\\|\\host\\share"],
  [" \n", "(empty)"],
])("%j is made inert (| is a zero-width space)", (text, expected) => {
  expect(inert(text, 100).replaceAll("\u200b", "|")).toBe(expected);
});
