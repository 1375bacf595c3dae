import { expect, test } from "vitest";
import { createInFlightLimiter, type InFlightRequest } from "@/lib/ingest/in-flight";
import * as limits from "@/lib/ingest/limits";

const bounds = {
  ...limits,
  MAX_OPEN_PER_CONNECTION: 2,
  MAX_OPEN: 3,
  LARGE_BYTES_PER_CONNECTION: 10,
  LARGE_BYTES: 15,
  ASSURED_BYTES: 2,
  MAX_WAIT_FOR_MEMORY_MS: 20,
};

test("overload is shed for the busy connection first, and then for all, with Retry-After", () => {
  const limiter = createInFlightLimiter(bounds);
  const [first] = [limiter.begin("a"), limiter.begin("a")] as InFlightRequest[];
  expect(limiter.begin("a")).toMatchObject({ status: 429, headers: { "retry-after": "1" } });
  expect(limiter.begin("b")).not.toHaveProperty("status");
  expect(limiter.begin("c")).toMatchObject({ status: 503, headers: { "retry-after": "5" } });
  first.end();
  expect(limiter.begin("a")).not.toHaveProperty("status");
});

test("a large body waits for memory, and is refused if none is freed in time", async () => {
  const limiter = createInFlightLimiter(bounds);
  const [first, second, other] = [limiter.begin("a"), limiter.begin("a"), limiter.begin("b")] as InFlightRequest[];
  expect(await first.reserve(10)).toBe(true);
  expect(await other.reserve(6)).toBe(false);
  const waiting = second.reserve(10);
  first.end();
  expect(await waiting).toBe(true);
});

test("a body within the assured size is accepted while other connections hold all the memory", async () => {
  const limiter = createInFlightLimiter(bounds);
  const [first, second, small] = [limiter.begin("a"), limiter.begin("b"), limiter.begin("c")] as InFlightRequest[];
  expect([await first.reserve(10), await second.reserve(5), await small.reserve(2)]).toEqual([true, true, true]);
});
