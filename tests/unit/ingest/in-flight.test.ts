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
  MAX_WAIT_FOR_ROOM_MS: 20,
};

test("overload is shed for the busy connection first, and then for all, with Retry-After", () => {
  const room = createInFlightLimiter(bounds);
  const [first] = [room.begin("a"), room.begin("a")] as InFlightRequest[];
  expect(room.begin("a")).toMatchObject({ status: 429, headers: { "retry-after": "1" } });
  expect(room.begin("b")).not.toHaveProperty("status");
  expect(room.begin("c")).toMatchObject({ status: 503, headers: { "retry-after": "5" } });
  first.end();
  expect(room.begin("a")).not.toHaveProperty("status");
});

test("a large body waits for room, and is refused when none comes", async () => {
  const room = createInFlightLimiter(bounds);
  const [first, second, other] = [room.begin("a"), room.begin("a"), room.begin("b")] as InFlightRequest[];
  expect(await first.reserve(10)).toBe(true);
  expect(await other.reserve(6)).toBe(false);
  const waiting = second.reserve(10);
  first.end();
  expect(await waiting).toBe(true);
});

test("a modest body gets in while other connections hold all the room", async () => {
  const room = createInFlightLimiter(bounds);
  const [first, second, modest] = [room.begin("a"), room.begin("b"), room.begin("c")] as InFlightRequest[];
  expect([await first.reserve(10), await second.reserve(5), await modest.reserve(2)]).toEqual([true, true, true]);
});
