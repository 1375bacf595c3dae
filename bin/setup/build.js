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

/** Runs `make` if `sources` have changed since `folder` was last built. */
async function rebuildIfStale(folder, sources, make) {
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

/**
 * Bundles with esbuild. Shared chunks are named by their content and never deleted, so a running hub can still load its
 * own.
 */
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
      // With only tsconfig's paths, an import of a missing file would be treated as a package, and fail only at run
      // time.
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

/** Builds the command line and the HTTP server into dist/. */
export const buildCommands = () =>
  rebuildIfStale("dist", COMMAND_SOURCES, () => bundle({ cli: "lib/cli/main.ts" }, inRoot("dist")));

/** Builds the Next.js pages and route handlers into .next/. */
export const buildPages = () =>
  rebuildIfStale(".next", PAGE_SOURCES, async () => {
    say("Building the pages…");
    await runTool("next", ["build"], { env: { ...process.env, NODE_ENV: "production", NEXT_TELEMETRY_DISABLED: "1" } });
    useOwnPackageNames(inRoot(".next"));
  });
