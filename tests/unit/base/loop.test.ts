import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { startLoop } from "@/lib/base/loop";
import { withTimeout } from "@/lib/base/timeout";

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

const EVERY = 60_000;
const after = (milliseconds, value) => new Promise((resolve) => setTimeout(resolve, milliseconds, value));

function running(step) {
  const log = { info: vi.fn(), error: vi.fn() };
  const counted = vi.fn(step);
  const stepsAfter = async (milliseconds) => {
    await vi.advanceTimersByTimeAsync(milliseconds);
    return counted.mock.calls.length;
  };
  return { log, stepsAfter, loop: startLoop("job", log, EVERY, counted) };
}

it("runs again at once while there is more work, then waits for its interval or for runNow", async () => {
  let left = 3;
  const { loop, stepsAfter } = running(async () => --left > 0);
  expect([await stepsAfter(100), await stepsAfter(EVERY)]).toEqual([3, 4]);
  loop.runNow();
  expect(await stepsAfter(1)).toBe(5);
});

it("runs once more for any number of runNow calls during a step", async () => {
  const { loop, stepsAfter } = running(() => after(10));
  loop.runNow();
  loop.runNow();
  expect(await stepsAfter(100)).toBe(2);
});

it("logs a run of failures once, and ignores runNow while it fails", async () => {
  let broken = true;
  const { loop, log, stepsAfter } = running(async () => (broken ? Promise.reject(new Error("unavailable")) : false));
  const steps = await stepsAfter(3500);
  loop.runNow();
  expect([steps, await stepsAfter(1), log.error.mock.calls.length]).toEqual([4, 4, 1]);
  broken = false;
  await stepsAfter(1000);
  expect(log.info).toHaveBeenCalledOnce();
});

it("stops after the step that is running", async () => {
  const { loop, stepsAfter } = running(() => after(10, true));
  const stopped = vi.fn();
  void loop.stop().then(stopped);
  await stepsAfter(9);
  expect(stopped).not.toHaveBeenCalled();
  expect([await stepsAfter(EVERY), stopped.mock.calls.length, vi.getTimerCount()]).toEqual([1, 1, 0]);
});

it("withTimeout returns the work's result before the timeout, and the fallback after it", async () => {
  const results = [9, 11].map((takes) => withTimeout(10, after(takes, "done"), () => "late"));
  await vi.advanceTimersByTimeAsync(11);
  expect(await Promise.all(results)).toEqual(["done", "late"]);
  await withTimeout(10, Promise.resolve(), () => "late");
  expect(vi.getTimerCount()).toBe(0);
});
