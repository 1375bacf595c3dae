import { figure, medians, percentile, report } from "./report";
import type { Bench } from "./setup";

export interface Effort {
  rounds: number;
  seconds: number;
}

/** In the sustained measure the load waits for forwarding, so that a growing backlog cannot pass for speed. */
const MAX_UNARRIVED = 1000;

async function storing(bench: Bench, urls: string[], seconds: number) {
  await bench.setStatus("paused");
  const load = await bench.drive({ urls, seconds });
  await bench.setStatus("active");
  await bench.settled();
  return load.count / load.seconds;
}

/** Timed until the last event has arrived and can be searched for. `trail` is the furthest that search fell behind. */
export async function forwarding(bench: Bench, urls: string[], seconds: number) {
  const before = bench.sink.arrivedAt.size;
  let trail = 0;
  const watch = setInterval(async () => {
    const [oldest] = await bench.sql`
      select extract(epoch from now() - received_at)::float8 as age from events
      where id = coalesce((select id from payload_queue order by team_id, id limit 1),
        (select event_ids[1] from derive_queue where cardinality(event_ids) > 0 order by id limit 1))`;
    trail = Math.max(trail, oldest?.age ?? 0);
  }, 250);
  const load = await bench.drive({
    urls,
    seconds,
    holdBack: (sent) => sent - (bench.sink.arrivedAt.size - before) > MAX_UNARRIVED,
  });
  await bench.settled();
  clearInterval(watch);
  return { forwarded: (1000 * load.count) / (performance.now() - load.startedAt), trail };
}

async function latency(bench: Bench, urls: string[], seconds: number, rate: number) {
  const { first, count, responseMs, dueAt } = await bench.drive({ urls, seconds, rate });
  await bench.settled();
  const arrivalMs = Array.from(
    { length: count },
    (_, index) => bench.sink.arrivedAt.get(first + index) - dueAt(first + index),
  );
  return { response: percentile(responseMs, 0.99), arrival: percentile(arrivalMs, 0.99) };
}

export type Rates = Awaited<ReturnType<typeof measureRates>>;

export async function measureRates(bench: Bench, urls: string[], { rounds, seconds }: Effort) {
  await forwarding(bench, urls, seconds / 4);
  await bench.floorRate(seconds / 4);
  const rates = await medians(rounds, async () => {
    const floor = await bench.floorRate(seconds);
    const stored = await storing(bench, urls, seconds);
    let sustained: Awaited<ReturnType<typeof forwarding>>;
    const memory = Math.max(
      ...(await bench.memoryDuring(async () => (sustained = await forwarding(bench, urls, seconds)))),
    );
    return { floor, stored, ...sustained, ...(await latency(bench, urls, seconds, sustained.forwarded / 2)), memory };
  });
  await bench.checkCounts();
  return rates;
}

/** With `base`, the rates of a new hub, the target for each rate is a share of that one. */
export function reportRates(title: string, rates: Rates, hasTargets = false, base?: Rates): void {
  const { floor, trail, response, arrival, memory } = rates;
  const line = (measure: string, result: string, target: string, met: boolean) =>
    report(`  ${measure}`, result, hasTargets ? target : undefined, met);
  function rate(measure: string, name: "stored" | "forwarded", ofFloor: number) {
    const ofBase = base ? `, ${figure((100 * rates[name]) / base[name])}% of empty` : "";
    const result = `${figure(rates[name])}/s, ${figure((100 * rates[name]) / floor)}%${ofBase}`;
    if (base) line(measure, result, "80% of a new hub's share", rates[name] / floor >= (0.8 * base[name]) / base.floor);
    else line(measure, result, `${figure(100 * ofFloor)}% of the floor`, rates[name] >= ofFloor * floor);
  }
  console.log(title);
  report("  The floor", `${figure(floor)}/s`);
  rate("Verified, stored and acknowledged, destination paused", "stored", 0.45);
  rate("Received and forwarded, sustained", "forwarded", 0.28);
  line("Search and shipments trail by at most", `${figure(trail)} s`, "2 s", trail <= 2);
  line("At half that rate, p99 of the response", `${figure(response)} ms`, "50 ms", response <= 50);
  line("At half that rate, p99 of the arrival", `${figure(arrival)} ms`, "250 ms", arrival <= 250);
  line("Resident memory under load", `${figure(memory)} MB`, "600 MB", memory <= 600);
}
