import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { createBatcher } from "@/lib/base/batcher";

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

const WRITE_MS = 10;
const pause = () => new Promise((resolve) => setTimeout(resolve, WRITE_MS));

/** Doubles numbers, and fails a whole batch that holds a negative one. */
function doubler(options = {}) {
  const batches = [];
  async function write(items) {
    batches.push(items);
    await pause();
    if (items.some((item) => item < 0)) throw new Error("negative");
    return items.map((item) => item * 2);
  }
  const add = createBatcher({
    write,
    mayBeCausedByOneItem: () => true,
    concurrency: 1,
    maxItems: 100,
    timeoutMs: 1000,
    ...options,
  });
  return { batches, add: (item) => add(item).catch((error) => error.code ?? error.message) };
}

async function settled(promises) {
  await vi.runAllTimersAsync();
  return Promise.all(promises);
}

it("writes the first item at once, and together those that come meanwhile", async () => {
  const { add, batches } = doubler();
  const first = add(1);
  await vi.advanceTimersByTimeAsync(1);
  expect(await settled([first, add(2), add(3)])).toEqual([2, 4, 6]);
  expect(batches).toEqual([[1], [2, 3]]);
});

it("bounds a batch by count and by bytes, and writes an oversized item alone", async () => {
  const { add, batches } = doubler({ maxItems: 3, maxBytes: 10, bytesOf: (item) => item });
  await settled([1, 1, 1, 4, 6, 50, 1].map(add));
  expect(batches).toEqual([[1, 1, 1], [4, 6], [50], [1]]);
});

it("runs no more writes at once than its concurrency allows", async () => {
  const { add, batches } = doubler({ concurrency: 2, maxItems: 1 });
  const results = [1, 2, 3].map(add);
  await vi.advanceTimersByTimeAsync(WRITE_MS - 1);
  expect(batches).toEqual([[1], [2]]);
  expect(await settled(results)).toEqual([2, 4, 6]);
});

it("lets a bad item fail alone", async () => {
  expect(await settled([1, -2, 3, 4, -5].map(doubler().add))).toEqual([2, "negative", 6, 8, "negative"]);
});

it("fails a whole batch, once, for an error that no single item caused", async () => {
  const { add, batches } = doubler({ mayBeCausedByOneItem: () => false });
  expect(await settled([1, -2].map(add))).toEqual(["negative", "negative"]);
  expect(batches).toHaveLength(1);
});

it("fails every queued item when a write hangs, and leaves only a few writes hanging", async () => {
  const hanging = [];
  const { add } = doubler({ maxItems: 1, write: (items) => new Promise((done) => hanging.push(() => done(items))) });
  for (let round = 0; round < 20; round++)
    expect(await settled([add(1), add(2)])).toEqual(["unavailable", "unavailable"]);
  expect(hanging.length).toBeLessThan(10);

  for (const finish of hanging.splice(0)) finish();
  const next = add(3);
  await vi.advanceTimersByTimeAsync(1);
  hanging[0]();
  expect(await next).toBe(3);
});

const byHundreds = (item) => String(Math.floor(item / 100));

it("lets groups take turns, so that one group's backlog does not delay another's item", async () => {
  const { add, batches } = doubler({ maxItems: 3, groupOf: byHundreds });
  await settled([1, 2, 3, 4, 5, 101, 201].map(add));
  expect(batches).toEqual([[1, 101, 201], [2, 3, 4], [5]]);
});

it("can limit a group to one write, which leaves the other to an item that comes later", async () => {
  const { add, batches } = doubler({ concurrency: 2, maxItems: 1, groupOf: byHundreds, oneWritePerGroup: true });
  const results = [1, 2].map(add);
  await vi.advanceTimersByTimeAsync(1);
  results.push(add(101));
  await vi.advanceTimersByTimeAsync(1);
  expect(batches).toEqual([[1], [101]]);
  expect(await settled(results)).toEqual([2, 4, 202]);
});
