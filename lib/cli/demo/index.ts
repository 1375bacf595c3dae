import { InvalidArgumentError, type Command } from "commander";
import type { Launcher } from "../start";

function port(text: string): number {
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError("Give a whole number from 1 to 65535.");
}

export function addDemo(program: Command, launcher: Launcher): void {
  program
    .command("demo")
    .description("serve a throwaway hub with a sample team and made-up traffic, until stopped")
    .option("--port <port>", "the port to listen on (default: any free port)", port)
    .action(async (options: { port?: number }) => {
      // Set this before any library loads, since some read it only at load time.
      Object.assign(process.env, { NODE_ENV: "production" });
      await launcher.buildPages();
      await (await import("./run")).runDemo(program, options.port);
    });
}
