import assert from "node:assert/strict";
import { Command } from "commander";
import fc from "fast-check";
import { withConnection } from "@/lib/db/connect";
import { apiClient } from "../support/client";
import { startDatabaseRelay } from "../support/database-relay";
import { startPostgres } from "../support/postgres";
import { startHubProcess, waitFor } from "../support/process";
import { FAULTS, type System } from "./faults";
import { createLedger } from "./ledger";

interface Options {
  events: number;
  faults: number;
  seed: number;
}

/** The hub gives the database 4 s. The rest allows for a busy machine. */
const PROMPT_MS = 10_000;

/** Every kind once in a shuffled order, and so again, each for half a second to three. */
function plan({ faults, seed }: Options): [name: string, milliseconds: number][] {
  const names = Object.keys(FAULTS);
  const rounds = fc.sample(fc.shuffledSubarray(names, { minLength: names.length }), { seed, numRuns: faults });
  const lengths = fc.sample(fc.noBias(fc.integer({ min: 500, max: 3000 })), { seed, numRuns: faults });
  return lengths.map((milliseconds, index) => [rounds.flat()[index], milliseconds]);
}

async function runWithFaults(system: System, options: Options) {
  const ledger = createLedger();
  const team = apiClient(system.hub.origin, (await system.hub.createTeam()).apiKey);
  const { connection, sink } = await team.pipe({
    destination: { retrySchedule: Array(20).fill(2), timeoutSeconds: 5, maxConcurrency: 256 },
    respond(call, res) {
      sink.calls.length = 0;
      if (system.destination.mode === "failing") return 500;
      if (system.destination.mode === "resetting") return void res.socket.resetAndDestroy();
      ledger.take(call);
      return 200;
    },
  });

  let done = false;
  const sending = ledger.sendUntil(connection, () => done);
  const share = Math.ceil(options.events / (options.faults + 1));
  async function waitForMoreEvents() {
    const goal = ledger.acknowledged.size + share;
    await waitFor("the hub to take events", () => ledger.acknowledged.size >= goal, 180);
  }
  try {
    for (const [name, milliseconds] of plan(options)) {
      await waitForMoreEvents();
      console.log(`After ${ledger.acknowledged.size} events, ${name}.`);
      await FAULTS[name](system, milliseconds);
    }
    await waitForMoreEvents();
  } finally {
    done = true;
  }
  await sending;

  const count = (from: string) =>
    withConnection(system.database.url, async (sql) =>
      Number((await sql.unsafe(`select count(*) from ${from}`))[0].count),
    );
  await waitFor(
    "the queues to empty",
    async () => (await count("delivery_queue")) + (await count("derive_queue")) === 0,
    300,
  );
  const { acknowledged, counts, faults } = ledger;
  const lost = ledger.missing();
  console.log(
    `${acknowledged.size} events acknowledged through ${options.faults} faults with seed ${options.seed}: ${lost.length} lost, ${counts.duplicates} duplicates.`,
  );
  console.log(
    `${counts.forged} forgeries refused. ${counts.unavailable} responses of 503, the slowest in ${Math.round(counts.slowestRefusalMs)} ms.`,
  );
  assert.deepEqual({ lost: lost.slice(0, 20), faults: faults.slice(0, 20) }, { lost: [], faults: [] });
  for (const rows of ["events", "event_terms", "deliveries where status = 'succeeded'"])
    assert.equal(await count(rows), acknowledged.size, rows);
  assert.ok(counts.slowestRefusalMs < PROMPT_MS, "a 503 came late");
}

async function chaos(options: Options) {
  const database = await startPostgres();
  const relay = await startDatabaseRelay(database.url);
  const env = { DATABASE_URL: relay.url, ENCRYPTION_KEY: "k".repeat(32), AUTH_SECRET: "s".repeat(32) };
  const hub = await startHubProcess({ env });
  const close = () => hub.close().then(database.stop);
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => close().finally(() => process.exit(1)));
  try {
    await runWithFaults({ hub, database, relay, destination: { mode: "healthy" } }, options);
  } catch (error) {
    console.error(`${hub.output().slice(-4000)}\n`, error);
    process.exitCode = 1;
  }
  await close();
  process.exit();
}

await new Command("npm run test:chaos --")
  .description("Breaks a running hub in every way it can, and checks that each event got status 200 arrives.")
  .option("--events <n>", "at least this many", Number, 100_000)
  .option("--faults <n>", "spread evenly between them", Number, 24)
  .option("--seed <n>", "for the order and length of the faults", Number, 1)
  .action(chaos)
  .parseAsync();
