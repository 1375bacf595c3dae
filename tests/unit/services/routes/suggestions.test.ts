import { expect, test } from "vitest";
import { suggestFrom } from "@/lib/services/routes/suggestions";
import { eventView } from "@/tests/support/event-view";

const events = [
  eventView({ body: '{"items":[{"sku":"A"},{"sku":"B"}],"f":{"a.b":1},"tags":["x"]}', path: "?shop=north" }),
  eventView({ body: '<order id="7">paid</order>', headers: { "x-topic": "t" }, reports: [{ carrier: "UPS" }] }),
];

test("paths are suggested with their values", () => {
  const { paths, suggestions } = suggestFrom(events, []);
  expect(paths).toEqual(["items.0.sku", 'f["a.b"]', "tags", "order", "order.@id"]);
  expect(Object.fromEntries(suggestions.map(({ path, values }) => [path, values]))).toEqual({
    "items.*.sku": ["A", "B"],
    'f["a.b"]': [1],
    "tags.*": ["x"],
    order: ["paid"],
    "order.@id": ["7"],
    $method: ["POST"],
    $path: ["/"],
    "$query.shop": ["north"],
    "$headers.x-topic": ["t"],
  });
});

test("a path is missing only if there are events and none has it", () => {
  const used = ["items.1.sku", "items.sku", "$query.shop", "$shipment.carrier", "$shipment.place"];
  expect(suggestFrom(events, used).missingPaths).toEqual(["items.sku", "$shipment.place"]);
  expect(suggestFrom([], used).missingPaths).toEqual([]);
});
