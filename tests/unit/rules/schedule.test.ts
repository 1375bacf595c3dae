import { expect, test } from "vitest";
import { DEFAULT_RETRY_SCHEDULE, nextWaitMs, parseRetryAfter, RETRY_PRESETS } from "@/lib/rules/schedule";

const HOUR = 3_600_000;

test("the default backoff runs from 5 s to a day, and then the delivery has failed", () => {
  const waits = [1, 2, 3, 4, 5, 6, 7, 8, 9].map((failures) =>
    nextWaitMs(DEFAULT_RETRY_SCHEDULE, failures, undefined, () => 0),
  );
  expect(waits).toEqual([5000, 60_000, 300_000, HOUR / 2, 2 * HOUR, 8 * HOUR, 24 * HOUR, 24 * HOUR, null]);
});

test("jitter lengthens a wait by at most a tenth", () => {
  expect(nextWaitMs([10], 1, undefined, () => 0.5)).toBe(10_500);
  expect(nextWaitMs([10], 1, undefined, () => 0.999999)).toBe(11_000);
});

test("Retry-After only lengthens, up to a day, and adds no attempt", () => {
  expect([1, 40, 1e12, -5, NaN].map((asked) => nextWaitMs([10], 1, asked, () => 0))).toEqual([
    10_000,
    40_000,
    24 * HOUR,
    10_000,
    10_000,
  ]);
  expect(nextWaitMs([172_800], 1, 1e12, () => 0)).toBe(48 * HOUR);
  expect(nextWaitMs([], 1, 40, () => 0)).toBeNull();
});

test.each([
  ["120", 120],
  [" 1.5 ", 1.5],
  ["9".repeat(400), 86_400],
  ["Sun, 01 Mar 2026 10:01:00 GMT", 60],
  ["Sunday, 01-Mar-26 10:01:00 GMT", 60],
  ["Sun Mar  1 10:01:00 2026", 60],
  ["Sun, 01 Mar 2026 09:00:00 GMT", 0],
  ...[undefined, "", "-5", "1e3", "soon 2030", "Sun, 99 Foo 2026 10:01:00 GMT"].map((header) => [header, undefined]),
])("Retry-After %j is %j seconds", (header, seconds) => {
  expect(parseRetryAfter(header, new Date("2026-03-01T10:00:00Z"))).toBe(seconds);
});

test("each preset's description counts its attempts", () => {
  for (const { description, schedule } of RETRY_PRESETS) {
    expect(description).toMatch(new RegExp(`^${schedule.length === 0 ? "One" : schedule.length + 1} attempt`));
  }
});
