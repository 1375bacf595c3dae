import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { createLog } from "@/lib/base/log";
import { DatabaseWatch } from "@/lib/spool/database-watch";

beforeEach(() => void vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "performance"] }));
afterEach(() => void vi.useRealTimers());

const never = () => new Promise<never>(() => {});

function watching(probe: () => Promise<void>) {
  const deps = { log: createLog("silent"), probe: vi.fn(probe), onReturn: vi.fn() };
  return { ...deps, watch: new DatabaseWatch(deps) };
}

it("fails all waiting work within 3 s of a freeze, and later work at once, until the database responds", async () => {
  let thaw;
  const { watch, probe, onReturn } = watching(() => new Promise((resolve) => (thaw = resolve)));
  const failed = [];
  watch.run(never).catch(() => failed.push("first"));
  await vi.advanceTimersByTimeAsync(2000);
  watch.run(never).catch(() => failed.push("second"));
  await vi.advanceTimersByTimeAsync(900);
  expect(failed).toEqual(["first", "second"]);

  const work = vi.fn(never);
  await expect(watch.run(work)).rejects.toThrow("unavailable");
  await vi.advanceTimersByTimeAsync(10_000);
  expect([work.mock.calls.length, probe.mock.calls.length]).toEqual([0, 1]);

  probe.mockResolvedValue();
  thaw();
  await vi.advanceTimersByTimeAsync(500);
  expect([watch.away, onReturn.mock.calls.length]).toEqual([false, 1]);
});

it("lets slow work finish while the database responds, and does not probe for quick work", async () => {
  const { watch, probe } = watching(async () => {});
  await watch.run(async () => {});
  await vi.advanceTimersByTimeAsync(5000);
  expect(probe).not.toHaveBeenCalled();
  const slow = watch.run(() => new Promise((resolve) => setTimeout(resolve, 3500, "stored")));
  await vi.advanceTimersByTimeAsync(3500);
  expect(await slow).toBe("stored");
});

it("passes on a statement's own error, unless the probe fails too", async () => {
  const { watch, probe } = watching(async () => {});
  await expect(watch.run(() => Promise.reject(new Error("bad row")))).rejects.toThrow("bad row");
  probe.mockRejectedValue(new Error("login refused"));
  await expect(watch.run(() => Promise.reject(new Error("login refused")))).rejects.toThrow("unavailable");
  expect(watch.away).toBe(true);
});
