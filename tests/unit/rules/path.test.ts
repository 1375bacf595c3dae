import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { filterSchema, whySkipped } from "@/lib/rules/filter";
import { MAX_PATH_VALUES, valuesAt } from "@/lib/rules/path";
import { joinPath, pathProblem } from "@/lib/rules/path-syntax";
import { eventView } from "@/tests/support/event-view";

const FORM = "application/x-www-form-urlencoded";
const is = (path, value, op = "eq") => ({ path, op, value });
const why = (event, ...filter) =>
  whySkipped({ eventTypes: null, filter: filterSchema.parse(filter) }, eventView(event));
const takes = (event, ...filter) => why(event, ...filter) === undefined;
const json = (value) => ({ body: JSON.stringify(value) });

const ORDER = json({
  items: [{ sku: "A", tags: ["red"] }, { sku: "B", tags: ["blue", "wide"] }, { note: null }],
  fields: { "Ticket.Stage": "done", 'a["b"]': 1, "*": 2 },
  total: 12,
  at: "2026-03-01 12:00:00",
  $path: "in the body",
});
const XML = {
  contentType: "text/xml",
  body: `<s:Envelope xmlns:s="urn:s"><s:Body><order id="007"><total currency="EUR">12.50</total>
    <line><sku>A</sku></line><line><sku>B</sku></line><gift><sku>C</sku></gift></order></s:Body></s:Envelope>`,
};
const REQUEST = {
  method: "PUT",
  path: "/eu/orders?shop=K%C3%B6ln&hub.mode=x&id=1&id=2",
  headers: { "x-city": Buffer.from("Köln").toString("latin1"), "x-town": "Jönköping" },
};
const PUSH = { contentType: FORM, body: `n=1&payload=${encodeURIComponent('{"ref":"main","size":2,"n":9}')}` };

test.each([
  [ORDER, is("items.*.sku", "B"), true],
  [ORDER, is("items.*.sku", "C"), false],
  [ORDER, is("items.*.sku", "B", "ne"), false],
  [ORDER, is("items.*.sku", "C", "ne"), true],
  [ORDER, is("items.*.tags.*", "wide"), true],
  [ORDER, is("items.*.tags", "wide", "contains"), true],
  [ORDER, is("items.*.note", false, "exists"), false],
  [ORDER, is("items.*.price", false, "exists"), true],
  [ORDER, is("items.sku", "A"), false],
  [ORDER, is("total.*", 12), false],
  [ORDER, is('fields["Ticket.Stage"]', "done"), true],
  [ORDER, is("fields.Ticket.Stage", "done"), false],
  [ORDER, is('fields.a["b"]', 1), true],
  [ORDER, is("fields.*", 2), true],
  [ORDER, is('["$path"]', "in the body"), true],
  [ORDER, is("total", 12, "gte"), true],
  [ORDER, is("total", 13, "gte"), false],
  [ORDER, is("total", 12, "lte"), true],
  [ORDER, is("nothing", 12, "lte"), false],
  [ORDER, is("total", 1, "starts_with"), true],
  [ORDER, is('fields["Ticket.Stage"]', "ne", "ends_with"), true],
  [ORDER, is('fields["Ticket.Stage"]', "ne", "starts_with"), false],
  [ORDER, is("at", "2026-03-01T09:00:00Z", "gt"), true],
  [ORDER, is("at", "2026-03-01T13:00:00+01:00", "gte"), true],
  [ORDER, is("at", "2026-03-01T13:00:00+01:00", "gt"), false],
  [ORDER, { any: [is("total", 99), is("total", 12)] }, true],
  [ORDER, { any: [is("total", 99), { any: [is("total", 98)] }] }, false],
  [XML, is("s:Envelope.s:Body.order.@id", "007"), true],
  [XML, is("Envelope.Body.order.total", 12.5), true],
  [XML, is("Envelope.Body.order.total.@currency", "EUR"), true],
  [XML, is("Envelope.Body.order.line.sku", "B"), true],
  [XML, is("Envelope.Body.order.line.1.sku", "A"), false],
  [XML, is("Envelope.Body.order.gift.*.sku", "C"), true],
  [XML, is("Envelope.Body.order.gift.0.sku", "C"), true],
  [XML, is("Envelope.Body.order.id", "007"), false],
  [REQUEST, is("$method", "PUT"), true],
  [REQUEST, is("$path", "/eu/orders"), true],
  [{}, is("$path", "/"), true],
  [REQUEST, is("$query.shop", "Köln"), true],
  [REQUEST, is("$query.hub.mode", "x"), true],
  [REQUEST, is('$query["hub.mode"]', "x"), true],
  [REQUEST, is("$query.id.*", 2), true],
  [REQUEST, is("$query.constructor", true, "exists"), false],
  [REQUEST, is("$headers.X-City", "Köln"), true],
  [REQUEST, is("$headers.x-town", "Jönköping"), true],
  [PUSH, is("ref", "main"), true],
  [PUSH, is("ref", "main", "ne"), false],
  [PUSH, is("payload.size", 2), true],
  [PUSH, is("size", "2"), false],
  [PUSH, is("n", 1), true],
  [PUSH, is("payload", '"ref"', "contains"), true],
  [{ contentType: FORM, body: "data%5Bemail%5D=a" }, is("data[email]", "a"), true],
])("path and operator %#", (event, condition, expected) => {
  expect(takes(event, condition), JSON.stringify(condition)).toBe(expected);
});

test("one shipment must meet every condition, also those in groups", () => {
  const event = {
    ...json({ urgent: false }),
    reports: [
      { status: "exception", carrier: "UPS" },
      { status: "delivered", carrier: "DHL" },
    ],
  };
  const trouble = { any: [is("$shipment.status", "exception"), is("urgent", true)] };
  expect(takes(event, trouble, is("$shipment.carrier", "UPS"))).toBe(true);
  expect(takes(event, trouble, is("$shipment.carrier", "DHL"))).toBe(false);
  expect(takes(json({ urgent: true }), trouble)).toBe(true);
});

test("the reason for skipping names a group, an unreadable body and a list that is too long", () => {
  expect(why(ORDER, { any: [is("a", 1), is("b", 2)] })).toBe("The condition (a eq 1 or b eq 2) does not hold.");
  expect(why({ body: "{broken" }, is("a", 1))).toContain("could not be read as JSON, XML or a form");
  expect(why({ body: "{broken" }, is("$method", "GET"))).not.toContain("could not be read");
  const long = json({ items: [1, ...Array(MAX_PATH_VALUES).fill(0), 2] });
  expect(takes(long, is("items.*", 1))).toBe(true);
  expect(why(long, is("items.*", 2, "ne"))).toContain("more than 10000 values");
});

test("the path that is suggested for any keys is valid, and finds their value", () => {
  const key = fc.string({ unit: fc.constantFrom(...'a0.*"\\[]$ '), maxLength: 5 });
  const property = fc.property(fc.array(key, { minLength: 1, maxLength: 3 }), (keys) => {
    const path = keys.reduce(joinPath, "");
    const document = keys.reduceRight((inner, name) => ({ [name]: inner }), "found");
    expect([pathProblem(path), valuesAt(document, path, "json")], path).toEqual([undefined, ["found"]]);
  });
  fc.assert(property, { seed: 3, numRuns: 5000 });
});

describe("a filter is refused", () => {
  const nested = (depth) => (depth === 0 ? is("a", 1) : { any: [nested(depth - 1)] });
  test.each([
    [{ any: [] }, "0.any", "at least one"],
    [{ any: [is("a", 1)], path: "a" }, "0.any", "either any"],
    [{ any: [is("a", 1), is("a..b", 1)] }, "0.any.1.path", "names joined by dots"],
    [{ any: [{ path: "a" }] }, "0.any.0.op", "must be one of"],
    [nested(3), "0.any.0.any.0.any", "nested at most"],
    [{ any: [nested(0), { any: Array(50).fill(nested(0)) }] }, "", "at most 50"],
    [is("$query", 1), "0.path", "Name the query parameter"],
    [is("$method.x", 1), "0.path", "nothing can follow"],
    [is("a", null, "starts_with"), "0.value", "a number or text"],
  ])("%#", (condition, field, message) => {
    const [issue] = filterSchema.safeParse([condition]).error.issues;
    expect([issue.path.join("."), issue.message]).toEqual([field, expect.stringContaining(message)]);
  });
});
