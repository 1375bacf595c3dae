import { afterEach, expect, test, vi } from "vitest";
import { ThreadPool } from "@/lib/base/thread-pool";

afterEach(() => void vi.useRealTimers());

/** A pool whose jobs are `[name, milliseconds]`, on a fake clock. A negative time makes the job fail. */
function poolOf(count: number) {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "performance"] });
  const started: string[] = [];
  const threads = Array.from({ length: count }, () => ({
    stop: vi.fn(async () => {}),
    async call([name, ms]: [string, number]) {
      started.push(name);
      if (ms < 0) throw new Error("It failed.");
      await new Promise((resolve) => setTimeout(resolve, ms));
      return name;
    },
  }));
  return { pool: new ThreadPool(threads, 1000), started, threads };
}

test("a team takes one thread, however much it has waiting", async () => {
  const { pool, started } = poolOf(2);
  const calls = ["a1", "a2", "a3", "b1"].map((name) => pool.call(name[0], [name, 100]));
  expect(started).toEqual(["a1", "b1"]);
  await vi.advanceTimersByTimeAsync(300);
  expect(await Promise.all(calls)).toEqual(["a1", "a2", "a3", "b1"]);
});

test("a team with quick jobs gets as much time as one with slow jobs", async () => {
  const { pool, started } = poolOf(1);
  for (const name of ["a1", "a2"]) void pool.call("a", [name, 100]);
  for (const name of ["b1", "b2", "b3", "b4"]) void pool.call("b", [name, 40]);
  await vi.advanceTimersByTimeAsync(400);
  expect(started).toEqual(["a1", "b1", "b2", "b3", "a2", "b4"]);
});

test("a failure frees its thread, and only an idle thread is ended", async () => {
  const { pool, threads } = poolOf(1);
  await expect(pool.call("a", ["bad", -1])).rejects.toThrow("It failed.");
  const slow = pool.call("a", ["slow", 1500]);
  await vi.advanceTimersByTimeAsync(2000);
  expect([await slow, threads[0].stop.mock.calls.length]).toEqual(["slow", 0]);
  await vi.advanceTimersByTimeAsync(600);
  expect(threads[0].stop).toHaveBeenCalledOnce();
});

test("closing fails the calls that wait, and later ones", async () => {
  const { pool } = poolOf(1);
  void pool.call("a", ["running", 100]);
  const waiting = expect(pool.call("a", ["waiting", 100])).rejects.toThrow("stopping");
  await pool.close();
  await waiting;
  await expect(pool.call("b", ["late", 1])).rejects.toThrow("stopping");
});
