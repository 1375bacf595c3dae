import { expect, test } from "vitest";
import { createInFlightLimiter, type InFlightRequest } from "@/lib/ingest/in-flight";
import * as limits from "@/lib/ingest/limits";

const bounds = {
  ...limits,
  MAX_OPEN_PER_CONNECTION: 2,
  MAX_OPEN_PER_TEAM: 3,
  MAX_OPEN: 5,
  ASSURED_OPEN: 1,
  RESERVE_OPEN: 1,
  LARGE_BYTES_PER_CONNECTION: 10,
  LARGE_BYTES_PER_TEAM: 15,
  LARGE_BYTES: 20,
  ASSURED_BYTES: 4,
  RESERVE_BYTES: 4,
  MAX_WAIT_FOR_MEMORY_MS: 20,
};

/** Returns a function that begins a request. The first letter of a connection's name is its team. */
function limiter() {
  const { begin } = createInFlightLimiter(bounds);
  return (id: string) => begin({ id, teamId: id[0] }) as InFlightRequest;
}

test("overload is shed for the busy connection, then for its team, and last for a quiet team", () => {
  const begin = limiter();
  const [first] = [begin("a1"), begin("a1")];
  expect(begin("a1")).toMatchObject({ status: 429, headers: { "retry-after": "1" } });
  expect(begin("a2")).not.toHaveProperty("status");
  expect(begin("a3")).toMatchObject({ status: 429, body: expect.stringContaining("This team") });
  for (const id of ["b1", "b1"]) expect(begin(id)).not.toHaveProperty("status");
  expect(begin("b2")).toMatchObject({ status: 503, headers: { "retry-after": "5" } });
  const quiet = begin("c1");
  expect(quiet).not.toHaveProperty("status");
  expect(begin("d1")).toMatchObject({ status: 503 });
  first.end();
  quiet.end();
  expect(begin("a1")).not.toHaveProperty("status");
});

test("a large body waits for its connection's and team's memory, and is refused if none is freed in time", async () => {
  const begin = limiter();
  const [first, second, other] = [begin("a1"), begin("a1"), begin("a2")];
  expect(await first.reserve(10)).toBe(true);
  expect(await other.reserve(6)).toBe(false);
  const waiting = second.reserve(10);
  first.end();
  expect(await waiting).toBe(true);
});

test("a team within the assured size gets memory while other teams hold all the rest", async () => {
  const begin = limiter();
  const granted = [begin("a1").reserve(10), begin("b1").reserve(10), begin("b2").reserve(1), begin("c1").reserve(4)];
  expect(await Promise.all(granted)).toEqual([true, true, false, true]);
});

test("freed memory goes first to the team that holds the least", async () => {
  const begin = limiter();
  const ending = begin("a1");
  await Promise.all([ending.reserve(10), begin("b1").reserve(7)]);
  const waiting = [begin("b2").reserve(8), begin("c1").reserve(8)];
  ending.end();
  expect(await Promise.all(waiting)).toEqual([false, true]);
});
