import os from "node:os";
import { Argument, Command } from "commander";
import { startInngest } from "../inngest/server";
import { serveFloor } from "./floor-server";
import { measureLargeBodies } from "./large-bodies";
import { measureRates, reportRates, type Rates } from "./rates";
import { withBench, type Bench } from "./setup";
import { measureScale } from "./scale";

const PARTS = ["rates", "scale", "large", "next", "inngest"];

async function bench(parts: string[], effort: { rounds: number; seconds: number; events: number }) {
  const rates = async (bench: Bench) => measureRates(bench, [(await bench.connect()).url], effort);
  let empty: Rates | undefined;
  console.log(
    `${os.availableParallelism()} cores of ${os.cpus()[0].model}, ${Math.round(os.totalmem() / 2 ** 30)} GiB, Node ${process.version}`,
  );
  if (parts.includes("rates")) reportRates("A new hub", (empty = await withBench({}, rates)), 1);
  if (parts.includes("scale")) await withBench({}, (bench) => measureScale(bench, effort.events, effort, empty));
  if (parts.includes("large")) await withBench({}, measureLargeBodies);
  if (parts.includes("next"))
    reportRates("The route handler under next start", await withBench({ server: "next" }, rates));
  if (!parts.includes("inngest")) return;
  if (!process.env.INNGEST_BIN) return console.log("The Inngest engine was not measured: INNGEST_BIN is not set.");
  const server = await startInngest();
  reportRates("The Inngest engine", await withBench({ env: server.env }, rates).finally(server.kill));
}

if (process.argv[2] === "--floor") serveFloor(process.argv[3]);
else {
  await new Command("npm run bench --")
    .description("Measures the production build over loopback. docs/performance.md has the method.")
    .addArgument(new Argument("[parts...]").choices(PARTS).default(PARTS))
    .option("--rounds <n>", "of which the median is taken", Number, 3)
    .option("--seconds <n>", "of each load", Number, 10)
    .option("--events <n>", "in the backlog of the scale part", Number, 1_000_000)
    .action(bench)
    .parseAsync();
}
