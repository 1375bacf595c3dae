import fc from "fast-check";
import { expect, test } from "vitest";
import {
  conditionInWords,
  firstEmptyField,
  rowNames,
  rowQuotedIn,
  toCondition,
  toFilter,
  toRow,
  toRows,
} from "@/components/routes/condition";

test.each([
  ["DELIVERED", "DELIVERED"],
  [" out for delivery ", "out for delivery"],
  ["42", 42],
  ['"42"', "42"],
  ["0034", "0034"],
  ["true", true],
  ["null", null],
  ['""', ""],
  ["9007199254740993", "9007199254740993"],
  ["[1, 2]", [1, 2]],
  ['{"a":1}', '{"a":1}'],
])("%s is read as %j", (text, value) => {
  expect(toCondition({ path: "a", test: "eq", text })).toEqual({ path: "a", op: "eq", value });
});

test("a list is split at the commas outside quotes", () => {
  expect(toCondition({ path: "a", test: "in", text: 'held, 7, "Lyon, FR", ' }).value).toEqual(["held", 7, "Lyon, FR"]);
});

test("an empty path or value is named, where the test needs one", () => {
  const present = { path: "a", test: "exists", text: "" };
  expect(firstEmptyField([present])).toBeUndefined();
  expect(firstEmptyField([present, { ...present, test: "eq", text: " " }]).field).toBe("filter.1.value");
  expect(firstEmptyField([{ ...present, path: "" }]).field).toBe("filter.0.path");
});

test("opening and saving a route leaves its conditions as they were", () => {
  const tricky = fc.string({ unit: fc.constantFrom(...'a1 ,"\\[]{}-.e\n', "true", "null") });
  const number = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
  const scalar = fc.oneof(tricky, fc.string({ unit: "grapheme" }), number, fc.boolean(), fc.constant(null));
  const condition = fc.oneof(
    fc.record({ op: fc.constantFrom("eq", "ne"), value: fc.oneof(scalar, fc.array(scalar)) }),
    fc.record({ op: fc.constant("in"), value: fc.array(scalar, { minLength: 1 }) }),
    fc.record({ op: fc.constantFrom("contains", "gt", "lt"), value: scalar }),
    fc.constantFrom({ op: "exists" }, { op: "exists", value: false }),
  );
  const unchanged = (rest) =>
    void expect(toCondition(toRow({ path: "a.b", ...rest }))).toEqual({ path: "a.b", ...rest });
  fc.assert(fc.property(condition, unchanged), { seed: 6, numRuns: 2000 });
});

test("a condition reads as a sentence", () => {
  expect(conditionInWords({ path: "$shipment.status", op: "in", value: ["held", "exception"] })).toBe(
    "$shipment.status is one of held, exception",
  );
  expect(conditionInWords({ path: "data.note", op: "exists", value: false })).toBe("data.note is missing");
});

test("alternatives are rows joined by or, named as the service names them", () => {
  const [a, b, c] = ["a", "b", "c"].map((path) => ({ path, op: "eq", value: 1 }));
  const rows = toRows([a, { any: [b, { any: [c] }] }]);
  expect(toFilter(rows)).toEqual([a, { any: [b, c] }]);
  expect(rowNames(rows)).toEqual(["filter.0", "filter.1.any.0", "filter.1.any.1"]);
  expect(conditionInWords({ any: [b, c] })).toBe("(b is 1 or c is 1)");
});

test.each([
  ["The condition total gte 100 does not hold.", 2],
  ["The condition (country eq 1 or subtotal gte 5) does not hold.", 0],
  ["The event's type does not match order.*.", -1],
])("the row that is quoted in “%s” is %i", (reason, index) => {
  const either = [
    { path: "country", op: "eq", value: 1 },
    { path: "subtotal", op: "gte", value: 5 },
  ];
  expect(rowQuotedIn(reason, toRows([{ any: either }, { path: "total", op: "gte", value: 100 }]))).toBe(index);
});
