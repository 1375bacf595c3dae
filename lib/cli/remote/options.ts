import { hostname, userInfo } from "node:os";
import { InvalidArgumentError, Option, type Command } from "commander";
import { DAY, HOUR, MINUTE, SECOND } from "@/lib/base/clock";

export function httpUrl(text: string): string {
  if (/^https?:\/\/[^/]/i.test(text) && URL.canParse(text)) return text;
  throw new InvalidArgumentError("Give a full address that starts with http:// or https://.");
}

export function limit(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 10_000) return Number(text);
  throw new InvalidArgumentError("Give a whole number from 0 to 10000.");
}

const UNITS: Record<string, number> = { s: SECOND, m: MINUTE, h: HOUR, d: DAY };

/** Converts an age such as `2h` to a time. Any other text is passed on for the hub to validate. */
function time(text: string): string {
  const [, count, unit] = /^(\d{1,5})([smhd])$/.exec(text) ?? [];
  return unit ? new Date(Date.now() - Number(count) * UNITS[unit]!).toISOString() : text;
}

/** Returns `user@host`, which identifies this person's listener on this machine. */
export function defaultListenerName(): string {
  try {
    return `${userInfo().username}@${hostname()}`;
  } catch {
    // In a container the user may have no name.
    return hostname();
  }
}

export const hubOptions = (command: Command): Command =>
  command
    .addOption(new Option("--url <url>", "the hub's address").env("HOOKYARD_URL").default("http://127.0.0.1:3000"))
    .addOption(new Option("--api-key <key>", "one of the team's API keys").env("HOOKYARD_API_KEY"));

export function filterOptions(command: Command, { ranged }: { ranged: boolean }): Command {
  command
    .option("--connection <connection>", "only events of this connection, by name or id")
    .option("--type <type>", "only events of this type, in which * stands for any characters")
    .option("--search <value>", "only events with this whole value or word in the payload");
  if (!ranged) return command;
  return command
    .option("--since <time>", "received at or after an ISO 8601 time, or an age such as 30m, 2h or 7d", time)
    .option("--until <time>", "received before this time or age", time);
}
