import { expect, test } from "vitest";
import { REPLAY_STEP } from "@/lib/delivery/replay-events";
import { startDestination } from "@/tests/support/destination";
import { createDatabase } from "@/tests/support/database";
import { send, startHub } from "@/tests/support/hub";
import { numbersIn, range } from "@/tests/support/scenarios";
import { quiet, until } from "@/tests/support/until";

test("a replay keeps a bounded window in the queue, and after a restart sends each event once", async ({
  onTestFinished,
}) => {
  const database = await createDatabase();
  let t = await startHub({ DATABASE_URL: database.url });
  onTestFinished(() => t.stop().then(database.drop));
  const team = await t.team();
  const [connection, sink, total] = [await team.connection(), await startDestination(), 3 * REPLAY_STEP];
  for (const hundred of range(total / 100))
    await Promise.all(range(100).map((n) => send(connection, { n: (hundred - 1) * 100 + n })));
  const destination = await team.destination(sink.url, { status: "paused", maxConcurrency: 64 });
  const { id } = await team.post("/replays", { destinationId: destination.id });
  await until("the window to fill", async () => (await team.get(`/replays/${id}`)).waiting >= 2 * REPLAY_STEP);
  await quiet();
  expect(await team.get(`/replays/${id}`)).toMatchObject({ total, waiting: 2 * REPLAY_STEP, sent: 0 });

  await team.patch(`/destinations/${destination.id}`, { status: "active" });
  await sink.got(100);
  await t.stop();
  t = await startHub({ DATABASE_URL: database.url, PORT: new URL(t.url).port });
  await until("the replay to finish", async () => (await team.get(`/replays/${id}`)).status === "finished", 60);
  expect(numbersIn(sink.calls).sort((a, b) => a - b)).toEqual(range(total));
}, 120_000);
