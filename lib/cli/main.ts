import { readFileSync } from "node:fs";
import path from "node:path";
import { Command, CommanderError } from "commander";
import { isAppError, messageOf } from "@/lib/base/errors";
import { packageRoot } from "@/lib/base/root";
import { addAdmin } from "./admin";
import { addDemo } from "./demo";
import { addDoctor } from "./doctor";
import { wantsJson } from "./output";
import { addConfig, addEvents, addListen, addReplay, addTrigger } from "./remote";
import { addStart, type Launcher } from "./start";

/** Each function registers its commands. A command's code is loaded only when it runs. */
const COMMANDS: ((program: Command, launcher: Launcher) => void)[] = [
  // In the order of --help.
  addStart,
  addDemo,
  addListen,
  addTrigger,
  addEvents,
  addReplay,
  addConfig,
  addDoctor,
  addAdmin,
];

const EXIT = { done: 0, failed: 1, usage: 2 };

export function createProgram(launcher: Launcher): Command {
  const { version, description } = JSON.parse(readFileSync(path.join(packageRoot(), "package.json"), "utf8"));
  const program: Command = new Command("hookyard")
    .description(description)
    .version(version)
    .option("--json", "print results and errors as JSON, one per line")
    .configureHelp({ showGlobalOptions: true })
    .addHelpText("after", "\nExit codes: 0 done, 1 failed, 2 wrong use of the command line.")
    .configureOutput({
      outputError: (text, write) =>
        write(wantsJson(program) ? `${JSON.stringify({ error: { code: "usage", message: text.trim() } })}\n` : text),
    })
    .exitOverride();
  for (const add of COMMANDS) add(program, launcher);
  return program;
}

/** Prints the error as one line on standard error, and returns the exit code. */
function reportError(program: Command, error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.usage;
  const failure = { code: isAppError(error) ? error.code : "internal", message: messageOf(error) };
  console.error(wantsJson(program) ? JSON.stringify({ error: failure }) : failure.message);
  if (process.env.LOG_LEVEL === "debug" && error instanceof Error) console.error(error.stack);
  return EXIT.failed;
}

/** Ends the process when the command's action has resolved, with `process.exitCode` if the action set one. */
export async function main(args: string[], launcher: Launcher): Promise<never> {
  const program = createProgram(launcher);
  await program.parseAsync(args, { from: "user" }).catch((error) => (process.exitCode = reportError(program, error)));
  await Promise.all([process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write("", done))));
  // Next.js and pooled connections leave handles open that would keep the process alive.
  process.exit();
}
