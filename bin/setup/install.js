import { rmSync, writeFileSync } from "node:fs";
import { run } from "./child.js";
import { fingerprint } from "./fingerprint.js";
import { onceAmongProcesses } from "./lock.js";
import { say } from "./report.js";
import { inRoot, read } from "./root.js";

/** Holds the hash of the lockfile that the launcher installed from. It is absent after a manual install. */
const STAMP = "node_modules/.hookyard-stamp";
/** Exists during an install, and remains if that is interrupted. It is outside node_modules, which `npm ci` empties. */
const UNFINISHED = ".setup.installing";

function isInstalled() {
  const lockfile = fingerprint(["package-lock.json"]);
  if (read(UNFINISHED) !== undefined || (read(STAMP) ?? lockfile) !== lockfile) return false;
  const { dependencies, devDependencies } = JSON.parse(read("package.json"));
  const { packages } = JSON.parse(read("package-lock.json"));
  return Object.keys({ ...dependencies, ...devDependencies }).every((name) => {
    const folder = `node_modules/${name}`;
    const manifest = read(folder, "package.json");
    return manifest !== undefined && JSON.parse(manifest).version === packages[folder]?.version;
  });
}

/**
 * These override flags inherited from a parent npm, such as `--global` or `--dry-run`. The build needs every package.
 */
const FLAGS = ["--include=dev", "--include=optional", "--no-global", "--no-dry-run", "--no-audit", "--no-fund"];

export function install() {
  return onceAmongProcesses(isInstalled, async () => {
    say("Installing dependencies…");
    writeFileSync(inRoot(UNFINISHED), "");
    await run("npm ci", "npm", ["ci", ...FLAGS], { shell: process.platform === "win32" });
    writeFileSync(inRoot(STAMP), fingerprint(["package-lock.json"]));
    rmSync(inRoot(UNFINISHED));
  });
}
