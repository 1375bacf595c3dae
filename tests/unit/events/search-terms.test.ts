import { expect, test } from "vitest";
import { Payload } from "@/lib/base/payload";
import { MAX_TERMS, queryTerms, termsOf } from "@/lib/events/search-terms";

const read = (body: string, type?: string) => termsOf("team_a", new Payload(Buffer.from(body), type));
const finds = (body: string, query: string, type?: string) =>
  queryTerms("team_a", query).some((term) => read(body, type).terms.includes(term));

test.each([
  ['{"a":[{"b":"JD014600003"}]}', " jd014600003 "],
  ['{"a":"Straße"}', "STRASSE"],
  ['{"a":"ΟΔΟΣ"}', "οδοσ"],
  ['{"a":"İSTANBUL"}', "istanbul"],
  ['{"a":"e\\u0301"}', "É"],
  ['{"a":12345678901234567890}', "12345678901234567890"],
  ['{"a":12.50}', "12.50"],
  ['{"a":"100%_\\\\"}', "100%_\\"],
  ['{"a":"Left at door, ref AB-12."}', "ab-12"],
  ['{"a":"Left at door"}', "left at door"],
  ["<parcel><id>AB 12</id></parcel>", "ab 12"],
])("%s is found by %s", (body, query) => expect(finds(body, query)).toBe(true));

test.each([
  ['{"key":"value"}', "key"],
  ['{"a":"abc"}', "a%"],
  ['{"a":12345678901234567890}', "12345678901234567891"],
  ['{"a":"7"}', "007"],
])("%s is not found by %s", (body, query) => expect(finds(body, query)).toBe(false));

test("a form's values are found decoded", () => {
  expect(finds("To=%2B15550100&Body=hi", "+15550100", "application/x-www-form-urlencoded")).toBe(true);
});

test("one team's terms are not another's", () => {
  expect(queryTerms("team_a", "x")).not.toEqual(queryTerms("team_b", "x"));
});

test("the cap is on different values, and is reported", () => {
  const values = (count: number) => Array.from({ length: count }, (_, n) => `value ${n}`);
  const summary = ({ capped, terms }) => [capped, terms.filter((term) => term > 0).length];
  expect(summary(read(JSON.stringify([values(MAX_TERMS), values(MAX_TERMS)])))).toEqual([false, MAX_TERMS]);
  expect(summary(read(JSON.stringify(values(MAX_TERMS + 1))))).toEqual([true, MAX_TERMS]);
  expect(read(JSON.stringify([values(4 * MAX_TERMS).join(" ")]))).toMatchObject({ capped: true });
});

test("values that differ little do not collide", () => {
  const terms = new Set(Array.from({ length: 200_000 }, (_, n) => queryTerms("team_a", `1Z${n}`)[0]));
  expect(terms.size).toBe(200_000);
});
