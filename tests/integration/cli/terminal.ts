import { onTestFinished } from "vitest";
import { HOOKYARD, launch, runCli, signalGroup } from "@/tests/support/process";
import { until } from "@/tests/support/until";

export const jsonLines = (text: string) =>
  text
    .split("\n")
    .slice(0, -1)
    .map((line) => JSON.parse(line));

/** Runs `hookyard` commands with a hub's URL and an API key in their environment. */
export function terminal(url: string, apiKey: string) {
  const env = { HOOKYARD_URL: url, HOOKYARD_API_KEY: apiKey };
  return {
    run: (...args: string[]) => runCli(args, env),
    /** Starts a long-running command. */
    start(...args: string[]) {
      const { child, printed, ended } = launch([...HOOKYARD, ...args], env);
      onTestFinished(() => signalGroup(child, "SIGKILL"));
      const says = (text: string) =>
        until(
          `the command to say ${text}`,
          () => {
            const all = printed.stdout + printed.stderr;
            if (all.includes(text)) return true;
            if (child.exitCode !== null) throw new Error(`The command ended:\n${all}`);
          },
          90,
        );
      const end = (signal: NodeJS.Signals = "SIGINT") => {
        signalGroup(child, signal);
        return ended;
      };
      return { printed, ended, says, end };
    },
  };
}
