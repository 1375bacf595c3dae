import type { Command } from "commander";
import { SECOND } from "@/lib/base/clock";
import { AppError } from "@/lib/base/errors";
import type { DestinationView } from "@/lib/services/destinations/view";
import type { Replay, StartedReplay } from "@/lib/services/replays/view";
import { counted, note, show, wantsJson } from "../output";
import { connect, type Client } from "./client";
import { startLongRunning } from "./long-running";
import { filterOf, listAll, pick } from "./lookup";

function progressOf({ sent, skipped, waiting, ...replay }: Replay): string {
  // The total was counted at the start, and more deliveries may have failed since.
  const total = Math.max(replay.total, sent + skipped + waiting);
  const percent = total === 0 ? 100 : Math.floor(((sent + skipped) * 100) / total);
  const skippedText = skipped > 0 ? `, ${skipped.toLocaleString("en-US")} left out by the route` : "";
  return `${`${percent}%`.padStart(4)}  ${sent.toLocaleString("en-US")} of ${counted(total, "event")} sent${skippedText}`;
}

async function follow(command: Command, client: Client, id: string): Promise<void> {
  const { signal, pause, retryWhileUnavailable } = startLongRunning(command);
  const inPlace = process.stdout.isTTY && !wantsJson(command);
  let lastText = "";
  while (!signal.aborted) {
    const current = await retryWhileUnavailable(() => client.get<Replay>(`/replays/${id}`));
    if (!current) break;
    const ended = current.status === "cancelled" || (current.status === "finished" && current.waiting === 0);
    const text = progressOf(current);
    if (inPlace) process.stdout.write(`\r${text}${ended ? "\n" : ""}`);
    else if (text !== lastText || (ended && wantsJson(command))) show(command, current, text);
    lastText = text;
    if (current.status === "cancelled") throw new AppError("conflict", "The replay was cancelled.");
    if (ended) return;
    await pause(SECOND / 2);
  }
  if (inPlace) console.log();
  throw new AppError(
    "conflict",
    `Stopped following ${id}. The replay continues unless you cancel it on the Replays page.`,
  );
}

export async function replay(command: Command, given: string): Promise<void> {
  const { onlyFailed, onlyRouted, onlyMissed, dryRun, wait } = command.opts<Record<string, boolean | undefined>>();
  const client = connect(command);
  const destinations = await listAll<DestinationView>(client, "/destinations");
  const { id: destinationId, name, status } = pick(destinations, "destination", given);
  const filter = await filterOf(client, command.opts());
  const started = await client.post<StartedReplay>("/replays", {
    ...filter,
    destinationId,
    onlyFailed,
    onlyRouted,
    onlyMissed,
    dryRun,
  });
  const events = counted(started.total, "event");
  if (started.id === null) return show(command, started, `Would replay ${events} to ${name}.`);
  show(command, started, `Replaying ${events} to ${name}, as ${started.id}.`);
  if (status !== "active") note(command, `${name} is ${status}, so the replay waits until it is active.`);
  if (wait) await follow(command, client, started.id);
}
