import { expect, test } from "vitest";
import { fieldMatching, referencesOf } from "@/lib/events/references";

test.each([
  ["orders/create", { id: 99, name: "#1042", customer: { name: "Ann" } }, "#1042"],
  ["order.updated", { id: 99, number: "2003" }, "2003"],
  ["order.updated", { id: 99, customer: { id: 5 } }, "99"],
  ["refunds/create", { id: 1, order_id: 77 }, "77"],
  ["paid", { order_id: 77, data: { orderNumber: "A-1" } }, "A-1"],
  ["paid", { data: { order: { id: 5, number: "A-2" } } }, "A-2"],
  ["paid", { items: [{ merchantReference: "A-3" }] }, "A-3"],
  ["paid", { order: "A-4" }, "A-4"],
  ["paid", { reference: "A-5" }, "A-5"],
  ["customers/create", { id: 1, name: "Ann", number: 4 }, null],
  ["products/update", { sort_order: 3, border: "red", recorder_id: 4 }, null],
  ["push", { ref: "refs/heads/main" }, null],
  ["paid", { order_number: " ", order_id: "x".repeat(61) }, null],
])("the order of %s %j is %s", (type, body, expected) => {
  expect(referencesOf(body, type).orderReference).toBe(expected);
});

test("a tracking number is recognised by its field, and a provider's own report comes first", () => {
  const body = { order_id: 1, fulfillment: { tracking_numbers: ["1Z1", "1Z2"] } };
  expect(referencesOf(body)).toEqual({ orderReference: "1", trackingNumber: "1Z1" });
  const report = { reference: "EZ9", scope: "team", orderReference: "ORD-9" } as never;
  expect(referencesOf(body, "", [report])).toEqual({ orderReference: "ORD-9", trackingNumber: "EZ9" });
  expect(referencesOf(undefined)).toEqual({ orderReference: null, trackingNumber: null });
});

test("the matching field has the search's runs next to each other, and a long one is cut around them", () => {
  const body = { total: 12003, lines: [{ note: `${"word ".repeat(50)}for ACME, Ltd.` }], ref: "ORD-2003" };
  expect(fieldMatching(body, "2003")).toEqual({ path: "ref", value: "ORD-2003" });
  expect(fieldMatching(body, "acme (ltd")).toEqual({
    path: "lines.0.note",
    value: expect.stringMatching(/^….{20}ACME, Ltd.$/),
  });
  expect([fieldMatching(body, "ltd acme"), fieldMatching(body, ".*")]).toEqual([null, null]);
});
