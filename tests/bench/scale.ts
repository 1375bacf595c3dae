import { measureQueries } from "./queries";
import { measureRates, reportRates, type Effort, type Rates } from "./rates";
import { figure, medians, peaksByQuarter, report } from "./report";
import type { Bench } from "./setup";

const CONNECTIONS = 1000;

async function reportBytes({ sql, count }: Bench) {
  const [{ bytes }] = await sql`
    select sum(pg_total_relation_size(oid))::float8 as bytes from pg_class
    where relkind = 'r' and relnamespace = 'public'::regnamespace and relname not like '%queue'`;
  const each = bytes / (await count("events"));
  report("  On disk for each event, with all that is made of it", `${figure(each)} bytes`, "3,500 bytes", each <= 3500);
}

/** Fills the hub through the real path: first with a tenth of `events`, and then with a backlog of that many. */
export async function measureScale(bench: Bench, events: number, effort: Effort, empty?: Rates) {
  const { id, url } = await bench.connect();
  const tenth = await bench.drive({ urls: [url], count: events / 10 });
  await bench.settled();
  const small = await medians(effort.rounds, () => measureQueries(bench, id, tenth));

  await bench.setStatus("paused");
  const filling = await bench.memoryDuring(() => bench.drive({ urls: [url], count: events }).then(bench.derived));
  const all = { first: tenth.first, count: tenth.count + events };
  const behind = await medians(effort.rounds, () => measureQueries(bench, id, all));
  await bench.setStatus("active");
  const drainedFrom = performance.now();
  const draining = await bench.memoryDuring(bench.settled);
  const drainRate = (1000 * events) / (performance.now() - drainedFrom);
  const large = await medians(effort.rounds, () => measureQueries(bench, id, all));

  console.log(`A backlog of ${figure(events)}`);
  for (const [phase, samples] of Object.entries({ builds: filling, drains: draining })) {
    const peaks = peaksByQuarter(samples);
    report(
      `  Peak memory in each quarter, as it ${phase}`,
      `${peaks.map(figure).join(", ")} MB`,
      "600 MB",
      Math.max(...peaks) <= 600,
    );
  }
  report("  It drains at", `${figure(drainRate)}/s`);
  await reportBytes(bench);
  console.log(
    `p95 of the API's response at ${figure(tenth.count)} events, and at ${figure(all.count)} with and without the backlog`,
  );
  for (const [name, time] of Object.entries(large)) {
    report(
      `  ${name}`,
      `${figure(small[name])}, ${figure(behind[name])} and ${figure(time)} ms`,
      "200 ms",
      Math.max(time, behind[name]) <= 200,
    );
  }

  reportRates(`With over ${figure(events)} events stored`, await measureRates(bench, [url], effort), true, empty);
  const urls: string[] = [];
  while (urls.length < CONNECTIONS) urls.push((await bench.connect()).url);
  reportRates(
    `The same, spread over ${figure(CONNECTIONS)} connections`,
    await measureRates(bench, urls, effort),
    true,
    empty,
  );
}
