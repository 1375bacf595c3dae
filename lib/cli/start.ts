import type { Command } from "commander";

/** The functions that bin/hookyard.js provides to the commands. */
export interface Launcher {
  /** Builds the pages in a process of its own, unless they are up to date. */
  buildPages(): Promise<void>;
}

export function addStart(program: Command, launcher: Launcher): void {
  program
    .command("start")
    .description("set up whatever is missing, then serve until stopped")
    .option("--dev", "compile pages as they change (in a checkout)")
    .action(async ({ dev = false }: { dev?: boolean }) => {
      // Set this before any library loads, since some read it only at load time.
      Object.assign(process.env, { NODE_ENV: dev ? "development" : "production" });
      const { readSettings } = await import("@/lib/base/settings");
      const settings = readSettings(process.env);
      // A wrong OTEL_ setting must also stop the start before anything is built or a database is started.
      (await import("@/lib/tracing")).readTracingProtocol(process.env);
      if (!dev && settings.ROLES.includes("web")) await launcher.buildPages();
      const { printUrlAndWait, serve } = await import("./serve");
      await serve(settings, dev, printUrlAndWait(program));
    });
}
