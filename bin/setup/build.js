import { rmSync, writeFileSync } from "node:fs";
import { runTool } from "./child.js";
import { useOwnPackageNames } from "./externals.js";
import { fingerprint } from "./fingerprint.js";
import { install } from "./install.js";
import { onceAmongProcesses } from "./lock.js";
import { say, SetupError } from "./report.js";
import { inRoot, isCheckout, read, root } from "./root.js";

const COMMAND_SOURCES = ["lib", "bin/setup", "package-lock.json", "tsconfig.json"];
const PAGE_SOURCES = [
  ...COMMAND_SOURCES,
  ...["app", "components", "public", "instrumentation.ts", "proxy.ts", "next.config.mjs", "postcss.config.js"],
];

/** Runs `make` when `sources` differ from those that `folder` was last made from. */
async function keepFresh(folder, sources, make) {
  const stamp = `${folder}/hookyard-stamp`;
  if (!isCheckout) {
    if (read(stamp)) return;
    throw new SetupError("This copy of Hookyard was packed without its build. Install it again with scripts allowed.");
  }
  await install();
  let current;
  await onceAmongProcesses(
    () => read(stamp) === (current = fingerprint(sources)),
    async () => {
      rmSync(inRoot(stamp), { force: true });
      await make();
      writeFileSync(inRoot(stamp), current);
    },
  );
}

/** Shared parts get names from their content and are left in place, so a hub that is running can still load its own. */
export async function bundle(entryPoints, outdir) {
  const esbuild = await import("esbuild");
  try {
    await esbuild.build({
      entryPoints,
      outdir,
      absWorkingDir: root,
      bundle: true,
      splitting: true,
      packages: "external",
      // Left to tsconfig's paths, an import of a file that is missing would pass for a package, and fail only when run.
      alias: { "@": "." },
      platform: "node",
      format: "esm",
      target: "node20",
      logLevel: "error",
    });
  } catch {
    throw new SetupError("The sources could not be compiled.");
  } finally {
    await esbuild.stop();
  }
}

/** The command line and the thin server, in dist/. */
export const buildCommands = () =>
  keepFresh("dist", COMMAND_SOURCES, () => bundle({ cli: "lib/cli/main.ts" }, inRoot("dist")));

/** Pages and route handlers, in .next/. */
export const buildPages = () =>
  keepFresh(".next", PAGE_SOURCES, async () => {
    say("Building the pages…");
    await runTool("next", ["build"], { env: { ...process.env, NODE_ENV: "production", NEXT_TELEMETRY_DISABLED: "1" } });
    useOwnPackageNames(inRoot(".next"));
  });
