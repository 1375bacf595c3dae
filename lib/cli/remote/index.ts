import type { Command } from "commander";
import { filterOptions, hubOptions, httpUrl, limit, defaultListenerName } from "./options";

// The commands that work on a hub through its API. Each loads its code only when it runs.

export function addListen(program: Command): void {
  const command = program
    .command("listen")
    .description("forward a connection's events to this machine, over an outbound connection")
    .argument("<connection>", "its name or id")
    .requiredOption("--forward-to <url>", "your local server, such as http://localhost:4000/hooks", httpUrl)
    .option("--name <name>", "the listener to resume or create", defaultListenerName())
    .option("--skip-waiting", "drop the events that arrived while the listener was offline");
  hubOptions(command).action(async (connection) => (await import("./listen")).listen(command, connection));
}

export function addTrigger(program: Command): void {
  const command = program
    .command("trigger")
    .description("send a connection its provider's sample, as a test event")
    .argument("<connection>", "its name or id")
    .argument("[type]", "the event's type (default: the provider's first)")
    .option(
      "--to <destination>",
      "where it goes, by name or id; may be repeated (default: your own listener)",
      (name, earlier: string[] = []) => [...earlier, name],
    )
    .option("--list", "list the provider's types, and send nothing");
  hubOptions(command).action(async (connection, type) =>
    (await import("./trigger")).trigger(command, connection, type),
  );
}

export function addEvents(program: Command): void {
  const events = program.command("events").description("list events, or watch them arrive");
  const list = events
    .command("list", { isDefault: true })
    .description("list the latest events, oldest first (the default)")
    .option("-n, --limit <count>", "how many events to list", limit, 20);
  hubOptions(filterOptions(list, { ranged: true })).action(async () => (await import("./events")).list(list));
  const tail = events
    .command("tail")
    .description("print the latest events, and then each new one until stopped")
    .option("-n, --limit <count>", "how many past events to print first", limit, 10);
  hubOptions(filterOptions(tail, { ranged: false })).action(async () => (await import("./events")).tail(tail));
}

export function addReplay(program: Command): void {
  const command = program
    .command("replay")
    .description("send past events to a destination, and show the progress")
    .argument("<destination>", "its name or id");
  filterOptions(command, { ranged: true })
    .option("--only-failed", "only the destination's dead letters")
    .option("--only-routed", "only the events that a route to the destination takes")
    .option("--only-missed", "only the events that were never delivered to the destination")
    .option("--dry-run", "count the events, and send nothing")
    .option("--no-wait", "start the replay, and exit without showing progress");
  hubOptions(command).action(async (destination) => (await import("./replay")).replay(command, destination));
}

export function addConfig(program: Command): void {
  const config = program
    .command("config")
    .description("keep a team's connections, destinations and routes in a YAML file");
  const exporting = config.command("export").description("print them as YAML, with a variable for each secret");
  hubOptions(exporting).action(async () => (await import("./config")).exportConfig(exporting));
  const descriptions = { diff: "show what applying a file would change", apply: "make the team match a file" };
  for (const [name, description] of Object.entries(descriptions)) {
    const command = config
      .command(name)
      .description(description)
      .argument("<file>", "the YAML file")
      .option("--delete", "delete what is not in the file")
      .option("--keep-secrets", "keep the saved value of a secret whose variable is not set");
    hubOptions(command).action(async (file) => (await import("./config")).applyConfig(command, file, name === "diff"));
  }
}
