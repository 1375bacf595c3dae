import type { Command } from "commander";
import { escapeForTerminal, print } from "../output";
import type { Finding } from "./finding";

const LABELS = { ok: "ok", warning: "WARNING", problem: "PROBLEM" };

function describe({ check, status, message, fix }: Finding): string {
  const line = `${LABELS[status].padEnd(8)} ${check.padEnd(9)} ${escapeForTerminal(message)}`;
  return fix ? `${line}\n${" ".repeat(19)}${escapeForTerminal(fix)}` : line;
}

export function addDoctor(program: Command): void {
  program
    .command("doctor")
    .description("check the settings, database, keys, disk, clock, mail and engine, and say what to change")
    .action(async () => {
      const { runChecks } = await import("./checks");
      for (const finding of await runChecks(process.env)) {
        print(program, finding, describe(finding));
        if (finding.status === "problem") process.exitCode = 1;
      }
    });
}
