import assert from "node:assert/strict";
import { waitFor } from "../support/process";
import { forwarding, type Effort } from "./rates";
import { figure, peaksByQuarter, report } from "./report";
import type { Bench } from "./setup";

const LONG_SECONDS = 3600;

/**
 * Makes all that is queued for a paused destination wait for a day, as it would after failed attempts, and makes the
 * destination active. Resuming it through the API would end the waits.
 */
export async function postponeAll({ sql }: Bench, destinationId: string): Promise<void> {
  await sql`update delivery_queue set due_at = now() + interval '1 day' where destination_id = ${destinationId}`;
  await sql`update deliveries set status = 'retrying' where id in
    (select delivery_id from delivery_queue where destination_id = ${destinationId})`;
  await sql`update destinations set status = 'active' where id = ${destinationId}`;
}

/** Times `start` until its first delivery arrives, and then watches memory until `count` have. */
async function measureStart(bench: Bench, name: string, count: number, start: () => Promise<unknown>) {
  const arrivals = () => bench.sink.arrivedAt.size + bench.sink.duplicates;
  const [before, startedAt] = [arrivals(), performance.now()];
  let firstMs: number;
  const memory = await bench.memoryDuring(async () => {
    await start();
    await waitFor("the first delivery", () => arrivals() > before, LONG_SECONDS);
    firstMs = performance.now() - startedAt;
    await waitFor("every delivery", () => arrivals() >= before + count, LONG_SECONDS);
  });
  const rate = (1000 * count) / (performance.now() - startedAt);
  report(`  ${name}: starts after, and rate`, `${figure(firstMs)} ms, ${figure(rate)}/s`, "2 s", firstMs <= 2000);
  const peaks = peaksByQuarter(memory);
  report("    Peak memory in each quarter", `${peaks.map(figure).join(", ")} MB`, "600 MB", Math.max(...peaks) <= 600);
  await waitFor("the queue to empty", () => bench.isEmpty("delivery_queue"), LONG_SECONDS);
}

/** Resumes, replays and retries `events` deliveries. The retries are a second backlog, which is made to wait. */
export async function measureBacklog(bench: Bench, events: number): Promise<void> {
  const { api } = bench.team;
  const destinationId = bench.destination.id;
  const replay = () => api("POST", "/replays", { destinationId });
  const { url } = await bench.connect();
  async function fill() {
    await bench.setStatus("paused");
    await bench.drive({ urls: [url], count: events });
    await bench.derived();
  }

  console.log(`Sending ${figure(events)} deliveries that wait`);
  await fill();
  await measureStart(bench, "Resuming", events, () => bench.setStatus("active"));
  await measureStart(bench, "Replaying", events, replay);
  await fill();
  await postponeAll(bench, destinationId);
  await measureStart(bench, "Retrying", events, () => api("POST", `/destinations/${destinationId}/retry`));
}

/** Lowers the team's quota to half of what it stores, and goes on forwarding at the full rate. */
export async function measurePruning(bench: Bench, events: number, { rounds, seconds }: Effort): Promise<void> {
  const urls = [(await bench.connect()).url];
  await bench.drive({ urls, count: events });
  await bench.settled();
  const { storage } = await bench.team.api("GET", "/overview");
  const megabytes = String(Math.ceil(storage.storedBytes / 2 / 2 ** 20));
  const { code, stderr } = await bench.hub.cli("admin", "set-quota", "--team", bench.team.teamId, "--mb", megabytes);
  assert.equal(code, 0, stderr);

  console.log(`Pruning ${figure(events)} events to a quota of half their size, while more arrive`);
  const prunedSoFar = async () => bench.sink.arrivedAt.size - (await bench.count("events"));
  const sizes: number[] = [];
  for (let round = 0; round < 4 * rounds; round++) {
    const [before, startedAt] = [await prunedSoFar(), performance.now()];
    const { forwarded } = await forwarding(bench, urls, seconds);
    const pruned = (1000 * ((await prunedSoFar()) - before)) / (performance.now() - startedAt);
    const [{ bytes }] = await bench.sql`select pg_database_size(current_database())::float8 as bytes`;
    sizes.push(bytes / 1e6);
    // Only the first round is sure to have more to prune than arrives.
    const target = round === 0 ? "the forwarded rate" : undefined;
    const result = `${figure(pruned)}/s, ${figure(forwarded)}/s, ${figure(bytes / 1e6)} MB`;
    report(`  Round ${round + 1}: pruned, forwarded, and the database's size`, result, target, pruned > forwarded);
  }
  const growth = 100 * (sizes.at(-1) / sizes.at(-1 - rounds) - 1);
  report("  The database's growth in the last quarter", `${figure(growth)}%`, "2%", growth <= 2);
}
