import { spawn } from "node:child_process";
import { once } from "node:events";
import { constants } from "node:os";
import { SetupError } from "./report.js";
import { inRoot, read, root } from "./root.js";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"];

/**
 * Runs a program in the package's folder, forwards stop signals to it, and waits for it. Its output goes to standard
 * error.
 */
export async function run(name, program, args, options = {}) {
  const child = spawn(program, args, { cwd: root, stdio: ["ignore", 2, 2], ...options });
  let stoppedBy;
  const forwardSignal = (signal) => {
    stoppedBy = signal;
    child.kill(signal);
  };
  for (const signal of SIGNALS) process.on(signal, forwardSignal);
  try {
    const [code, signal] = await once(child, "exit");
    if (stoppedBy) throw new SetupError(`Stopped during ${name}.`, 128 + constants.signals[stoppedBy]);
    if (code !== 0) throw new SetupError(`${name} failed (${signal ?? `exit code ${code}`}).`, code ?? 1);
  } finally {
    for (const signal of SIGNALS) process.off(signal, forwardSignal);
  }
}

const PACKAGE_OF = { tsc: "typescript", playwright: "@playwright/test", depcruise: "dependency-cruiser" };

/** Runs an installed tool with this Node executable and without a shell, so that signals reach it. */
export function runTool(tool, args, options) {
  const name = PACKAGE_OF[tool] ?? tool;
  const { bin } = JSON.parse(read("node_modules", name, "package.json"));
  return run(tool, process.execPath, [inRoot("node_modules", name, bin[tool] ?? bin), ...args], options);
}
