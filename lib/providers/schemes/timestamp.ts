import { SECOND, unixSeconds } from "@/lib/base/clock";
import { readTime } from "../times";

export const TIME_UNITS = ["seconds", "milliseconds", "iso8601"] as const;
export type TimeUnit = (typeof TIME_UNITS)[number];

/** Returns the timestamp in Unix seconds, or undefined if the text is not a valid time in this unit. */
export function readTimestamp(text: string | undefined, unit: TimeUnit): number | undefined {
  if (text === undefined) return undefined;
  if (unit === "iso8601") {
    const time = readTime(text);
    return time && unixSeconds(time);
  }
  if (!/^\d{1,15}$/.test(text)) return undefined;
  return unit === "seconds" ? Number(text) : Math.floor(Number(text) / SECOND);
}

export function writeTimestamp(time: Date, unit: TimeUnit): string {
  if (unit === "iso8601") return time.toISOString();
  return String(unit === "seconds" ? unixSeconds(time) : time.getTime());
}
