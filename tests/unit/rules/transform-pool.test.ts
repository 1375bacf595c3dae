import { expect, onTestFinished, test, vi } from "vitest";
import { TRANSFORM_LIMITS } from "@/lib/rules/transform/limits";
import { SandboxPool } from "@/lib/rules/transform/pool";

// The sandbox is replaced by one whose runs end when the test says so, because this file tests only whose turn it is.
const { running } = vi.hoisted(() => ({ running: new Map() }));
vi.mock("@/lib/rules/transform/sandbox", () => ({
  Sandbox: class {
    run = (job) => new Promise((resolve) => running.set(job().mark, resolve));
    stop = async () => {};
  },
}));

function startPool() {
  running.clear();
  const pool = new SandboxPool(TRANSFORM_LIMITS);
  onTestFinished(() => pool.close());
  /** Queues runs with names such as "a loop 1": the team, the transform and a number. */
  const queue = (...names) => {
    for (const mark of names) {
      const [teamId, source] = mark.split(" ");
      void pool.run(teamId, source, () => ({ source, mark }));
    }
  };
  async function end(name, result = { output: "1" }) {
    running.get(name)(result);
    running.delete(name);
    await new Promise(setImmediate);
    return [...running.keys()].sort();
  }
  return { queue, end };
}

test("a team's transforms take turns on its one thread", async () => {
  const { queue, end } = startPool();
  queue("a busy 1", "a busy 2", "a busy 3", "a quiet 1");
  expect(await end("a busy 1")).toEqual(["a busy 2"]);
  expect(await end("a busy 2")).toEqual(["a quiet 1"]);
});

test("transforms that have run out of time share one thread, and leave the others to the rest", async () => {
  const { queue, end } = startPool();
  queue("a loop 1", "a loop 2", "b loop 1", "b loop 2");
  await end("a loop 1", { failure: "time" });
  expect(await end("b loop 1", { failure: "time" })).toEqual(["a loop 2"]);
  queue("a loop 3", "a healthy 1", "c healthy 1");
  expect([...running.keys()].sort()).toEqual(["a healthy 1", "a loop 2", "c healthy 1"]);
});
