#!/usr/bin/env node
// Plain JavaScript with no dependencies, because on a fresh clone nothing is installed or compiled yet.
import { buildCommands, buildPages } from "./setup/build.js";
import { loadDotEnv } from "./setup/dotenv.js";
import { requireFreePort, requireNode } from "./setup/preflight.js";
import { orExit } from "./setup/report.js";

await orExit(async () => {
  requireNode();
  loadDotEnv();
  const args = process.argv.slice(2);
  if (args.filter((arg) => !["--dev", "--json"].includes(arg)).join() === "start") await requireFreePort(process.env);
  await buildCommands();
  const { main } = await import("../dist/cli.js");
  await main(args, { buildPages });
});
