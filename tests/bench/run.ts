import os from "node:os";
import { Argument, Command } from "commander";
import { startInngest } from "../inngest/server";
import { measureBacklog, measurePruning } from "./backlog";
import { serveFloor } from "./floor-server";
import { measureLargeBodies } from "./large-bodies";
import { measureNeighbour } from "./neighbours";
import { NOISY_TEAMS } from "./noisy-teams";
import { measureProcessorTime } from "./processor-time";
import { measureRates, reportRates, type Effort, type Rates } from "./rates";
import { withBench, type Bench } from "./setup";
import { measureScale } from "./scale";

const PARTS = ["rates", "scale", "large", "processor", "neighbours", "backlog", "pruning", "next", "inngest"];

interface Options extends Effort {
  events: number;
  released?: string;
}

/** Runs `work` on a new hub whose engine is a new Inngest server. */
async function withInngest<T>(work: (bench: Bench) => Promise<T>): Promise<T> {
  const server = await startInngest();
  return withBench({ env: server.env }, work).finally(server.kill);
}

const withEmbedded = <T>(work: (bench: Bench) => Promise<T>) => withBench({}, work);

/** Each case gets a new hub, so that what one leaves behind is not counted against the next. */
async function measureNeighbours(engine: string, withHub: typeof withEmbedded, options: Options) {
  console.log(`A quiet team beside another, on ${engine}: refusals; p99 of response and arrival; search; memory`);
  for (const [name, noisyTeam] of Object.entries(NOISY_TEAMS)) {
    await withHub((bench) => measureNeighbour(bench, name, noisyTeam, options));
  }
}

async function bench(parts: string[], effort: Options) {
  const rates = async (bench: Bench) => measureRates(bench, [(await bench.connect()).url], effort);
  let empty: Rates | undefined;
  console.log(
    `${os.availableParallelism()} cores of ${os.cpus()[0].model}, ${Math.round(os.totalmem() / 2 ** 30)} GiB, Node ${process.version}`,
  );
  if (parts.includes("rates")) reportRates("A new hub", (empty = await withBench({}, rates)), true);
  if (parts.includes("scale")) await withBench({}, (bench) => measureScale(bench, effort.events, effort, empty));
  if (parts.includes("large")) await withBench({}, measureLargeBodies);
  if (parts.includes("processor")) await measureProcessorTime(effort, effort.released);
  if (parts.includes("neighbours")) await measureNeighbours("the embedded engine", withEmbedded, effort);
  if (parts.includes("backlog")) await withEmbedded((bench) => measureBacklog(bench, effort.events));
  if (parts.includes("pruning")) await withEmbedded((bench) => measurePruning(bench, effort.events / 5, effort));
  if (parts.includes("next"))
    reportRates("The route handler under next start", await withBench({ server: "next" }, rates));
  if (!parts.includes("inngest")) return;
  if (!process.env.INNGEST_BIN) return console.log("The Inngest engine was not measured: INNGEST_BIN is not set.");
  reportRates("The Inngest engine", await withInngest(rates));
  await measureNeighbours("Inngest", withInngest, effort);
}

if (process.argv[2] === "--floor") serveFloor(process.argv[3]);
else {
  await new Command("npm run bench --")
    .description("Measures the production build over loopback. docs/performance.md has the method.")
    .addArgument(new Argument("[parts...]").choices(PARTS).default(PARTS))
    .option("--rounds <n>", "of which the median is taken", Number, 3)
    .option("--seconds <n>", "of each load", Number, 10)
    .option("--events <n>", "in each backlog", Number, 1_000_000)
    .option("--released <folder>", "a built checkout of a release, to compare processor time with")
    .action(bench)
    .parseAsync();
}
