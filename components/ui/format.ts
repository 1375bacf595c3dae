import { DAY, HOUR, MINUTE, SECOND } from "@/lib/base/clock";
import type { BoundedCount } from "@/lib/services/overview/view";

/** The locale is fixed, so that the server and the browser render the same text. */
export const formatCount = (count: number): string => count.toLocaleString("en-US");

/** "1 event", "1,200 events". */
export const plural = (count: number, one: string, many = `${one}s`): string =>
  `${formatCount(count)} ${count === 1 ? one : many}`;

export function formatBytes(bytes: number): string {
  const units = ["B", "KiB", "MiB", "GiB", "TiB"];
  const step = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), units.length - 1);
  return `${formatCount(Number((bytes / 1024 ** step).toFixed(1)))} ${units[step]}`;
}

/** Formats a duration in the largest unit that fits, to one decimal: "340 ms", "1.5 s", "5 min", "8 h", "2 days". */
export function formatDuration(milliseconds: number): string {
  const of = (unit: number) => Number((milliseconds / unit).toFixed(1));
  if (milliseconds < SECOND) return `${Math.round(milliseconds)} ms`;
  if (milliseconds < MINUTE) return `${of(SECOND)} s`;
  if (milliseconds < HOUR) return `${of(MINUTE)} min`;
  return milliseconds < 2 * DAY ? `${of(HOUR)} h` : plural(of(DAY), "day");
}

export function formatRelative(time: number, now: number): string {
  const ahead = time - now;
  if (ahead > -5 * SECOND && ahead < 2 * SECOND) return "just now";
  const span = Math.abs(ahead);
  const unit = [DAY, HOUR, MINUTE].find((size) => span >= (size === DAY ? 2 * DAY : size)) ?? SECOND;
  const words = formatDuration(Math.round(span / unit) * unit);
  return ahead > 0 ? `in ${words}` : `${words} ago`;
}

/** "2030-01-31 14:05:09 UTC". */
export const formatUtc = (time: Date): string => time.toISOString().replace(/T(.{8}).*/, " $1 UTC");

/** The date and time on a clock in this process's time zone: "2030-01-31T15:05:09". */
export const localIso = (time: Date): string =>
  new Date(time.getTime() - time.getTimezoneOffset() * MINUTE).toISOString().slice(0, 19);

/** "2030-01-31 15:05:09 UTC+1", in this process's time zone. Only the browser knows the user's. */
export function formatLocal(time: Date): string {
  const ahead = -time.getTimezoneOffset();
  const [hours, minutes] = [Math.floor(Math.abs(ahead) / 60), Math.abs(ahead) % 60];
  const offset = `${ahead < 0 ? "-" : "+"}${hours}${minutes > 0 ? `:${minutes}` : ""}`;
  return `${localIso(time).replace("T", " ")} UTC${ahead === 0 ? "" : offset}`;
}

/** "15:05:09" on the day of `now`, and otherwise as `formatDated` does. Local time. */
export function formatClock(time: Date, now: Date): string {
  const [day = "", clock = ""] = localIso(time).split("T");
  return localIso(now).startsWith(day) ? clock : formatDated(time, now);
}

/** "Jan 31, 15:05" in the year of `now`, and otherwise "2030-01-31 15:05". Local time. */
export function formatDated(time: Date, now: Date): string {
  const [day = "", clock = ""] = localIso(time).split("T");
  if (time.getFullYear() !== now.getFullYear()) return `${day} ${clock.slice(0, 5)}`;
  return `${time.toLocaleDateString("en-US", { month: "short", day: "numeric" })}, ${clock.slice(0, 5)}`;
}

/** Formats a count that has an upper limit: "12", or "1,000+" when counting stopped at the limit. */
export const formatCapped = ({ count, more }: BoundedCount): string => formatCount(count) + (more ? "+" : "");
