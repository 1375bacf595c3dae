import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { eventTypesSchema, filterSchema, whySkipped } from "@/lib/rules/filter";
import { matchesGlob } from "@/lib/rules/glob";
import { eventView } from "@/tests/support/event-view";

const why = (event, ...conditions) =>
  whySkipped(
    { eventTypes: null, filter: filterSchema.parse(conditions.map(([path, op, value]) => ({ path, op, value }))) },
    eventView(event),
  );

describe("event types", () => {
  test("a pattern matches as the regular expression that it stands for", () => {
    const text = (letters: string) => fc.string({ unit: fc.constantFrom(...letters), maxLength: 7 });
    const property = fc.property(text("ab.*"), text("ab.\n"), (pattern, type) => {
      const expression = new RegExp(`^${pattern.replaceAll(".", "\\.").replaceAll("*", ".*")}$`, "s");
      expect(matchesGlob(pattern, type)).toBe(expression.test(type));
    });
    fc.assert(property, { seed: 1, numRuns: 5000 });
  });

  test("a pattern that would make a regular expression run for years returns", () => {
    expect(matchesGlob(`${"*a".repeat(90)}*b`, "a".repeat(200))).toBe(false);
  });

  test("any one pattern is enough, and no list takes every type", () => {
    const skipped = (eventTypes) => whySkipped({ eventTypes, filter: null }, eventView());
    expect([null, [], ["batch.*", "tracker.*"]].map(skipped)).toEqual([undefined, undefined, undefined]);
    expect(skipped(["batch.*", "Tracker.*"])).toBe("The event's type does not match batch.*, Tracker.*.");
  });
});

describe("conditions", () => {
  const body = `{"status":"DELIVERED","n":10,"price":"12.50","zero":0,"none":null,"ok":false,"tags":["a",2],"items":[{"sku":"S"}],
    "big":9007199254740993,"round":9007199254740992,"at":"2026-03-01T12:00:00+02:00","code":"007"}`;

  test.each([
    ["status", "eq", "DELIVERED", true],
    ["status", "eq", "delivered", false],
    ["n", "eq", "10", false],
    ["zero", "eq", false, false],
    ["none", "eq", null, true],
    ["absent", "eq", null, false],
    ["tags", "eq", ["a", 2], true],
    ["items.0.sku", "eq", "S", true],
    ["absent", "ne", "x", true],
    ["ok", "ne", false, false],
    ["n", "in", [1, 10], true],
    ["code", "in", [7, "7"], false],
    ["status", "contains", "LIVE", true],
    ["tags", "contains", 2, true],
    ["items", "contains", "S", false],
    ["n", "gt", 9, true],
    ["n", "gt", 10, false],
    ["n", "lt", 10, false],
    ["price", "gt", 9, true],
    ["price", "lt", "100", true],
    ["code", "lt", 10, true],
    ["status", "gt", 1, false],
    ["none", "lt", 1, false],
    ["absent", "lt", 1, false],
    ["at", "lt", "2026-03-01T11:00:00Z", true],
    ["status", "gt", "A", true],
    ["none", "exists", undefined, true],
    ["absent", "exists", false, true],
    ["constructor", "exists", true, false],
    ["tags.length", "exists", true, false],
    ["big", "eq", "9007199254740993", true],
    ["big", "eq", 9007199254740992, false],
    ["big", "gt", 9007199254740992, true],
    ["big", "lt", "9007199254740994", true],
    ["round", "eq", "9007199254740992", true],
    ["round", "eq", "9007199254740993", false],
  ])("%s %s %j is %s", (path, op, value, holds) => {
    expect(why({ body }, [path, op, value]) === undefined).toBe(holds);
  });

  test("neighbouring numbers of any size compare as BigInts do", () => {
    const property = fc.property(fc.bigInt({ min: -(10n ** 30n), max: 10n ** 30n }), fc.bigInt(-2n, 2n), (a, step) => {
      const holds = (op) => why({ body: `{"n":${a}}` }, ["n", op, `${a + step}`]) === undefined;
      expect([holds("gt"), holds("lt")]).toEqual([step < 0n, step > 0n]);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  test("headers match in any case, and like forms hold only text", () => {
    const event = {
      headers: { "x-try.count": "3" },
      body: "qty=2&gift=true",
      contentType: "application/x-www-form-urlencoded",
    };
    expect(why(event, ["$headers.X-Try.Count", "eq", 3], ["qty", "in", [2]], ["gift", "eq", true])).toBeUndefined();
    expect(why(event, ["$headers.constructor", "exists"])).toBeDefined();
  });

  test("all shipment conditions must hold for one and the same shipment", () => {
    const reports = [
      { status: "exception", carrier: "DHL" },
      { status: "delivered", carrier: "UPS" },
    ];
    const failed = ["$shipment.status", "eq", "exception"];
    expect(why({ reports }, failed, ["$shipment.carrier", "eq", "DHL"])).toBeUndefined();
    expect(why({ reports }, failed, ["$shipment.carrier", "eq", "UPS"])).toContain("No shipment meets all conditions");
  });

  test("an event without a shipment meets only `exists false`", () => {
    expect(why({}, ["$shipment.status", "ne", "delivered"])).toContain("the event has none");
    expect(why({}, ["$shipment.status", "exists", false])).toBeUndefined();
  });

  test("the reason quotes the rule, briefly, and not the payload", () => {
    expect(why({ body }, ["n", "gt", 1], ["status", "eq", "LOST"])).toBe(
      'The condition status eq "LOST" does not hold.',
    );
    expect(why({ body }, ["p".repeat(300), "in", Array(500).fill("😀".repeat(500))]).length).toBeLessThan(250);
  });

  test("a body that cannot be parsed, or shipments that throw, only skip the event", () => {
    for (const body of ["", "\0\xff", "[".repeat(100_000), "null"])
      expect(why({ body }, ["a.b", "eq", 1])).toContain("does not hold");
    const shipments = () => JSON.parse("{");
    expect(why({ shipments }, ["$shipment.status", "exists"])).toContain("could not be read");
  });
});

describe("the schemas", () => {
  test.each([
    [{ path: "a", op: "like", value: 1 }, "The op must be one of"],
    [{ path: "a", op: "eq" }, "eq needs a value"],
    [{ path: "a", op: "in", value: "x" }, "in needs a list"],
    [{ path: "a", op: "gt", value: true }, "gt needs a number or text"],
    [{ path: "a", op: "eq", value: { b: 1 } }, "A value must be"],
    [{ path: "a", op: "eq", value: "\0" }, "NUL"],
    [{ path: "a", op: "eq", value: "x".repeat(1001) }, "at most 1000"],
    [{ path: "a\ud800", op: "exists" }, "surrogate"],
    [{ path: "", op: "exists" }, "names joined by dots"],
    [{ path: "$.a", op: "exists" }, "without $."],
    [{ path: "$headers", op: "exists" }, "Name the header"],
    [{ path: "$shipment.state", op: "exists" }, "one of reference, status"],
  ])("refuse %j", (condition, words) => {
    expect(filterSchema.safeParse([condition]).error?.issues[0].message).toContain(words);
  });

  test("are bounded", () => {
    expect(filterSchema.safeParse(Array(51).fill({ path: "a", op: "exists" })).success).toBe(false);
    for (const types of [[""], ["a\0"], ["a".repeat(201)], Array(201).fill("a")])
      expect(eventTypesSchema.safeParse(types).success).toBe(false);
  });

  test("can be written as JSON Schema", () => {
    expect(z.toJSONSchema(filterSchema).items).toMatchObject({ dependentRequired: { path: ["op"], op: ["path"] } });
    expect(z.toJSONSchema(eventTypesSchema)).toMatchObject({ type: "array", maxItems: 200 });
  });
});
