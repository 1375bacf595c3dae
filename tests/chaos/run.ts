import assert from "node:assert/strict";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Command } from "commander";
import fc from "fast-check";
import { withConnection } from "@/lib/db/connect";
import { listFiles } from "@/lib/spool/folder";
import { apiClient } from "../support/client";
import { startDatabaseRelay } from "../support/database-relay";
import { startDestination } from "../support/destination";
import { removeFolder, scratchFolder, startPostgres } from "../support/postgres";
import { startHubProcess, waitFor } from "../support/process";
import { FAULTS, type System } from "./faults";
import { deleteWhileHolding, mistypeSecret, prepareInputs } from "./inputs";
import { createLedger, NUMBER_HEADER, type Ledger } from "./ledger";
import { createSender } from "./sender";

interface Options {
  events: number;
  faults: number;
  seed: number;
}

const CLIENTS = 32;

/** The hub gives a slow database 4 s before it spools. The rest allows for a busy machine. */
const PROMPT_MS = 10_000;

/** Longer than a lease, and than the database keeps the locks of a connection that went silent. */
const STUCK_MS = 45_000;

/** Clients that are ahead of the plan pause this long between rounds, so that a long fault does not add many events. */
const PAUSE_WHEN_AHEAD_MS = 500;

/** Every kind once in a shuffled order, and so again, each for half a second to three. */
function plan({ faults, seed }: Options): [name: string, milliseconds: number][] {
  const names = Object.keys(FAULTS);
  const rounds = fc.sample(fc.shuffledSubarray(names, { minLength: names.length }), { seed, numRuns: faults });
  const lengths = fc.sample(fc.noBias(fc.integer({ min: 500, max: 3000 })), { seed, numRuns: faults });
  return lengths.map((milliseconds, index) => [rounds.flat()[index], milliseconds]);
}

/** Makes two teams whose destinations report to the ledger. The second has 1 MB, and also a destination that is gone. */
async function createTeams({ hub, destination }: System, ledger: Ledger) {
  const sink = await startDestination((call, res) => {
    sink.calls.length = 0;
    if (call.url.endsWith("/gone")) return 410;
    if (destination.mode === "failing") return 500;
    if (destination.mode === "resetting") return void res.socket.resetAndDestroy();
    ledger.take(call);
    return 200;
  });
  const fields = { retrySchedule: Array(20).fill(2), timeoutSeconds: 5, maxConcurrency: 256 };
  async function pipeTo(url: string, { apiKey }: { apiKey: string }) {
    const team = apiClient(hub.origin, apiKey);
    return { team, destinationId: (await team.destination(url, fields)).id };
  }
  const [main, full] = [await hub.createTeam(), await hub.createTeam()];
  assert.equal((await hub.cli("admin", "set-quota", "--team", full.teamId, "--mb", "1")).code, 0);
  return {
    teamId: main.teamId,
    pipe: await pipeTo(sink.url, main),
    fullTeam: await pipeTo(sink.url, full),
    gone: await pipeTo(`${sink.url}/gone`, full),
  };
}

async function isStoringInDatabase({ hub }: System): Promise<boolean> {
  const response = await fetch(`${hub.origin}/api/ready`);
  return (await response.json()).storing === "database";
}

async function sendThroughFaults(system: System, options: Options, ledger: Ledger, sendRound) {
  const share = Math.ceil(options.events / (options.faults + 1));
  let goal = 0;
  let round = 0;
  let done = false;
  const clients = Array.from({ length: CLIENTS }, async (_, lane) => {
    while (!done) {
      await sendRound(++round, lane);
      if (ledger.counts.acknowledged > goal + share / 2) await sleep(PAUSE_WHEN_AHEAD_MS);
    }
  });
  async function waitForNextShare() {
    goal = Math.max(goal + share, ledger.counts.acknowledged);
    await waitFor("the hub to take events", () => ledger.counts.acknowledged >= goal, 600);
    await waitFor("the database to be back", () => isStoringInDatabase(system), 180);
    assert.deepEqual(ledger.problems, []);
  }
  try {
    for (const [name, milliseconds] of plan(options)) {
      await waitForNextShare();
      console.log(`After ${ledger.counts.acknowledged} events, ${name}.`);
      await FAULTS[name](system, milliseconds);
    }
    await waitForNextShare();
  } finally {
    done = true;
  }
  await Promise.all(clients);
}

/** Waits for as long as the queues shrink. The deliveries that a killed hub had in flight first wait for their leases. */
async function untilQueuesAreEmpty(sql, stoppedDestinationId: string): Promise<void> {
  let previous = { left: "", since: 0 };
  for (; ; await sleep(1000)) {
    const [counts] = await sql`
      select (select count(*)::int from delivery_queue where destination_id <> ${stoppedDestinationId}) as deliveries,
        (select count(*)::int from derive_queue) as uncounted, (select count(*)::int from payload_queue) as unindexed`;
    if (Object.values(counts).every((count) => count === 0)) return;
    const left = JSON.stringify(counts);
    if (left !== previous.left) previous = { left, since: Date.now() };
    assert.ok(Date.now() - previous.since < STUCK_MS, `The queues are stuck at ${left}.`);
  }
}

/** Shows the ledger the requests that are kept without being events. */
function findKept({ database }: System, ledger: Ledger): Promise<void> {
  return withConnection(database.url, async (sql) => {
    const kept = sql`
      select headers->>${NUMBER_HEADER} as n, body from duplicates union all
      select headers->>${NUMBER_HEADER}, body from rejections
      where connection_id in (select id from connections where deleted_at is not null)`;
    for await (const rows of kept.cursor(1000)) for (const { n, body } of rows) ledger.found(Number(n), "kept", body);
  });
}

function report({ counts, byInput }: Ledger, lost: number, { faults, seed }: Options): void {
  console.log(`${counts.acknowledged} requests acknowledged through ${faults} faults with seed ${seed}: ${lost} lost.`);
  for (const [input, count] of Object.entries(byInput)) console.log(`  ${count}: ${input}`);
  console.log(`${counts.spooled} were spooled, and ${counts.redelivered} were delivered again.`);
  console.log(`${counts.forged} forgeries were refused. ${counts.unreachable} requests met a hub as it was killed.`);
  console.log(`The slowest response took ${Math.round(counts.slowestMs)} ms.`);
}

async function runWithFaults(system: System, options: Options) {
  const ledger = createLedger();
  const sender = createSender(system.hub.origin, ledger, system.downtime);
  const { teamId, pipe, fullTeam, gone } = await createTeams(system, ledger);
  const sendRound = await prepareInputs(sender, pipe, CLIENTS, fullTeam, gone);
  await deleteWhileHolding(sender, pipe);
  const mistyped = await mistypeSecret(sender, ledger, pipe);

  await Promise.all([sendThroughFaults(system, options, ledger, sendRound), mistyped.flood()]);
  await waitFor("the API to respond", async () => (await pipe.team.raw("GET", "/connections")).status === 200);
  await mistyped.recover();

  await waitFor("the spool to be drained", async () => (await listFiles(system.spoolDir)).length === 0, 600);
  await withConnection(system.database.url, async (sql) => {
    await untilQueuesAreEmpty(sql, gone.destinationId);
    await findKept(system, ledger);
    const lost = ledger.lost();
    report(ledger, lost.length, options);
    assert.deepEqual({ lost: lost.slice(0, 20), problems: ledger.problems }, { lost: [], problems: [] });

    const [rows] = await sql`
      select count(*)::int as events,
        count(*) filter (where exists (select from event_terms where event_id = e.id))::int as searchable,
        count(*) filter (where exists (
          select from deliveries where event_id = e.id and status = 'succeeded'))::int as delivered
      from events e where team_id = ${teamId} and kind <> 'alert'`;
    assert.deepEqual({ ...rows }, { events: rows.events, searchable: rows.events, delivered: rows.events });
  });
  assert.ok(ledger.counts.slowestMs < PROMPT_MS, "A response came late.");
  const hadOutage = plan(options).some(([name]) => name.includes("connection is cut"));
  assert.ok(!hadOutage || ledger.counts.spooled > 0, "Nothing was spooled, so the spool was not tested.");
}

async function chaos(options: Options) {
  const database = await startPostgres();
  const relay = await startDatabaseRelay(database.url);
  const scratch = scratchFolder();
  const spoolDir = path.join(scratch, "spool");
  const keys = { ENCRYPTION_KEY: "k".repeat(32), AUTH_SECRET: "s".repeat(32) };
  const hub = await startHubProcess({ env: { DATABASE_URL: relay.url, SPOOL_DIR: spoolDir, ...keys } });
  const downtime = { isDown: false, count: 0 };
  async function close() {
    await hub.close();
    await database.stop();
    removeFolder(scratch);
  }
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => close().finally(() => process.exit(1)));
  try {
    await runWithFaults({ hub, database, relay, spoolDir, downtime, destination: { mode: "healthy" } }, options);
  } catch (error) {
    console.error(`${hub.output().slice(-4000)}\n`, error);
    process.exitCode = 1;
  }
  await close();
  process.exit();
}

await new Command("npm run test:chaos --")
  .description("Breaks a running hub under senders that never retry, and checks that nothing is refused or lost.")
  .option("--events <n>", "at least this many", Number, 100_000)
  .option("--faults <n>", "spread evenly between them", Number, 27)
  .option("--seed <n>", "for the order and length of the faults", Number, 1)
  .action(chaos)
  .parseAsync();
