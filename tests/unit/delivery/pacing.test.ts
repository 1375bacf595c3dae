import { expect, test } from "vitest";
import { ATTEMPTS_PER_TURN, waitForTurn } from "@/lib/delivery/pacing";

test("a burst of attempts lets other work run, and another team's attempt passes it", async () => {
  const order: string[] = [];
  const start = async (teamId: string) => order.push(await waitForTurn(teamId));
  const starting = [...Array.from({ length: 10 * ATTEMPTS_PER_TURN }, () => start("busy")), start("quiet")];
  setImmediate(() => order.push("other work"));
  await Promise.all(starting);
  expect([order.indexOf("quiet"), order.indexOf("other work")]).toEqual([1, ATTEMPTS_PER_TURN]);
});
