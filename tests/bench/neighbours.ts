import { setTimeout as sleep } from "node:timers/promises";
import { apiClient, send } from "../support/client";
import { waitFor } from "../support/process";
import type { NoisyTeam } from "./noisy-teams";
import { figure, percentile, report, watchStolenTime } from "./report";
import type { Bench } from "./setup";

const RATE = 10;
/** One in this many of the quiet team's events is searched for. */
const SEARCH_EVERY = 10;
const GIVE_UP_SECONDS = 120;

/** Measures a quiet team, while another makes trouble. Each time is counted from when the request was due. */
export async function measureNeighbour(
  bench: Bench,
  name: string,
  noisyTeam: NoisyTeam,
  { seconds, events }: { seconds: number; events: number },
): Promise<void> {
  const clientOf = ({ apiKey }: { apiKey: string }) => apiClient(bench.hub.origin, apiKey);
  const quiet = clientOf(bench.team);
  const connection = await quiet.connection();
  await quiet.post("/routes", { connectionId: connection.id, destinationId: bench.destination.id });
  const makeTrouble = await noisyTeam(clientOf(await bench.hub.createTeam()), bench, events);

  async function sendOne(n: number, dueAt: number) {
    await sleep(Math.max(0, dueAt - performance.now()));
    const { status } = await send(connection, { word: `word${n}` }, { headers: { "x-number": String(n) } });
    const response = performance.now() - dueAt;
    if (status !== 200) return { refused: true, response, arrival: 0, search: 0 };
    let search = 0;
    while (n % SEARCH_EVERY === 0 && search < GIVE_UP_SECONDS * 1000) {
      const found = await quiet.list(`/events?search=word${n}`);
      search = performance.now() - dueAt;
      if (found.length > 0) break;
      await sleep(100);
    }
    const arrivedAt = await waitFor("the quiet team's event", () => bench.sink.arrivedAt.get(n), GIVE_UP_SECONDS);
    return { refused: false, response, arrival: arrivedAt - dueAt, search };
  }

  await sendOne(0, performance.now());
  const [stop, stolen, startedAt] = [new AbortController(), watchStolenTime(), performance.now()];
  const sending = Array.from({ length: seconds * RATE }, (_, n) => sendOne(n + 1, startedAt + (1000 * n) / RATE));
  const sent = Promise.all(sending).finally(() => stop.abort());
  const memory = Math.max(...(await bench.memoryDuring(() => Promise.all([sent, makeTrouble(stop.signal)]))));
  const results = await sent;
  const refused = results.filter((each) => each.refused).length;
  const response = percentile(
    results.map((each) => each.response),
    0.99,
  );
  const arrival = percentile(
    results.map((each) => each.arrival),
    0.99,
  );
  const search = Math.max(...results.map((each) => each.search));
  console.error(`  ${figure(stolen())}% stolen by the host`);
  report(
    `  ${name}`,
    `${refused}; ${[response, arrival, search].map(figure).join("; ")} ms; ${figure(memory)} MB `,
    "0; 100; 500; 2,000 ms; 600 MB",
    refused === 0 && response <= 100 && arrival <= 500 && search <= 2000 && memory <= 600,
  );
}
