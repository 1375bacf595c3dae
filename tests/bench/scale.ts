import { measureQueries } from "./queries";
import { measureRates, reportRates, type Effort, type Rates } from "./rates";
import { figure, medians, report } from "./report";
import type { Bench } from "./setup";

const CONNECTIONS = 1000;

async function reportBytes({ sql, count }: Bench) {
  const [{ bytes }] = await sql`
    select sum(pg_total_relation_size(oid))::float8 as bytes from pg_class
    where relkind = 'r' and relnamespace = 'public'::regnamespace and relname not like '%queue'`;
  report("  On disk for each event, with all that is made of it", `${figure(bytes / (await count("events")))} bytes`);
}

/** Fills the hub through the real path: first with a tenth of `events`, and then with a backlog of that many. */
export async function measureScale(bench: Bench, events: number, effort: Effort, empty?: Rates) {
  const { id, url } = await bench.connect();
  const tenth = await bench.drive({ urls: [url], count: events / 10 });
  await bench.settled();
  const small = await medians(effort.rounds, () => measureQueries(bench, id, tenth));

  await bench.setStatus("paused");
  const filling = await bench.memoryDuring(() => bench.drive({ urls: [url], count: events }).then(bench.derived));
  await bench.setStatus("active");
  const drainedFrom = performance.now();
  const draining = await bench.memoryDuring(bench.settled);
  const drainRate = (1000 * events) / (performance.now() - drainedFrom);
  const all = { first: tenth.first, count: tenth.count + events };
  const large = await medians(effort.rounds, () => measureQueries(bench, id, all));

  console.log(`A backlog of ${figure(events)}`);
  for (const [phase, samples] of Object.entries({ builds: filling, drains: draining })) {
    const quarter = Math.ceil(samples.length / 4);
    const peaks = [0, 1, 2, 3].map((index) => Math.max(0, ...samples.slice(index * quarter, (index + 1) * quarter)));
    report(
      `  Peak memory in each quarter, as it ${phase}`,
      `${peaks.map(figure).join(", ")} MB`,
      "500 MB",
      Math.max(...peaks) <= 500,
    );
  }
  report("  It drains at", `${figure(drainRate)}/s`);
  await reportBytes(bench);
  console.log(`p95 of the API's response at ${figure(tenth.count)} and at ${figure(all.count)} events`);
  for (const [name, time] of Object.entries(large)) {
    report(
      `  ${name}`,
      `${figure(small[name])} and ${figure(time)} ms`,
      "200 ms, and double",
      time <= Math.min(200, 2 * small[name]),
    );
  }

  reportRates(`With over ${figure(events)} events stored`, await measureRates(bench, [url], effort), 0.8, empty);
  const urls: string[] = [];
  while (urls.length < CONNECTIONS) urls.push((await bench.connect()).url);
  reportRates(
    `The same, spread over ${figure(CONNECTIONS)} connections`,
    await measureRates(bench, urls, effort),
    0.8,
    empty,
  );
}
