import { expect, test } from "vitest";
import { orderGroupOf } from "@/lib/rules/order-key";
import { eventView } from "@/tests/support/event-view";

const group = (orderKey, body, more = {}, destinationId = "dst_1") =>
  orderGroupOf({ destinationId, orderKey }, eventView({ body: JSON.stringify(body), ...more }));

test("one value is one group, as a number or as text, and wherever in an event it is", () => {
  const seven = group("order.id", { order: { id: 7 } });
  expect(seven).toMatch(/^[0-9a-f]{32}$/);
  expect(group("id", { id: "7" })).toBe(seven);
  expect(group("$headers.x-order", {}, { headers: { "x-order": "7" } })).toBe(seven);
  expect(group("$query.order", {}, { path: "?order=7" })).toBe(seven);
  expect(group("id", { id: 8 })).not.toBe(seven);
  expect(group("id", { id: 7 }, {}, "dst_2")).not.toBe(seven);
});

test.each([[{}], [{ id: null }], [{ id: "" }], [{ id: { a: 1 } }], ["text"]])("%j is in no group", (body) => {
  expect(group("id", body)).toBeUndefined();
});

test("a shipment that cannot be read is in no group", () => {
  const shipments = () => {
    throw new Error("unreadable");
  };
  const route = { destinationId: "dst_1", orderKey: "$shipment.reference" };
  expect(orderGroupOf(route, { ...eventView({}), shipments })).toBeUndefined();
});
