import type { Command } from "commander";
import { SECOND } from "@/lib/base/clock";
import type { EventSummary } from "@/lib/services/events/view";
import { localTime, note, show } from "../output";
import { connect, type Client } from "./client";
import { startLongRunning } from "./long-running";
import { filterOf, listAll, type Named } from "./lookup";

/**
 * Events are ordered by arrival and not by commit, so a cursor could skip one that commits late. Each poll therefore
 * starts this long before the previous one.
 */
const OVERLAP_MS = 15 * SECOND;

function outcomeOf({ deliveries }: EventSummary): string {
  const statuses = deliveries.map(({ status }) => status);
  const counts = [...new Set(statuses)].map(
    (status) => `${statuses.filter((each) => each === status).length} ${status}`,
  );
  return counts.join(", ") || "not forwarded";
}

/** Returns a function that takes events newest first, and prints them oldest first. */
async function createPrinter(command: Command, client: Client): Promise<(events: EventSummary[]) => void> {
  const names = new Map((await listAll<Named>(client, "/connections")).map(({ id, name }) => [id, name]));
  const width = Math.min(24, Math.max(0, ...[...names.values()].map(({ length }) => length)));
  return (events) => {
    for (const event of events.toReversed()) {
      const source = names.get(event.connectionId ?? "") ?? event.provider;
      const type = event.kind === "test" ? `${event.type} (test)` : event.type;
      const line = [localTime(event.receivedAt), event.id, source.padEnd(width), type.padEnd(28), outcomeOf(event)];
      show(command, event, line.join("  "));
    }
  };
}

export async function list(command: Command): Promise<void> {
  const client = connect(command);
  const filter = await filterOf(client, command.opts());
  const print = await createPrinter(command, client);
  const events = await listAll<EventSummary>(client, "/events", filter, command.opts().limit);
  print(events);
  if (events.length === 0) note(command, "No event matches.");
}

export async function tail(command: Command): Promise<void> {
  const client = connect(command);
  const filter = await filterOf(client, command.opts());
  const print = await createPrinter(command, client);
  const { signal, pause, retryWhileUnavailable } = startLongRunning(command);

  let polledAt = client.now();
  async function poll(): Promise<EventSummary[]> {
    const from = new Date(polledAt - OVERLAP_MS).toISOString();
    const startedAt = client.now();
    const events = await listAll<EventSummary>(client, "/events", { ...filter, from });
    // The hub's clock is known only to the second, so it can seem to go back. The window must not, or events that are
    // no longer in `seen` would be printed again.
    polledAt = Math.max(polledAt, startedAt);
    return events;
  }

  const past = await poll();
  const latest = await listAll<EventSummary>(client, "/events", filter, command.opts().limit);
  let seen = new Set([...past, ...latest].map(({ id }) => id));
  print(latest);
  note(command, "Waiting for events. Ctrl-C stops.");
  while (!signal.aborted) {
    const events = (await retryWhileUnavailable(poll)) ?? [];
    print(events.filter(({ id }) => !seen.has(id)));
    seen = new Set(events.map(({ id }) => id));
    await pause(SECOND);
  }
}
