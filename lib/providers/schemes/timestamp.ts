import { SECOND, unixSeconds } from "@/lib/base/clock";
import { readTime } from "../times";
import type { SignatureResult } from "../types";

export const FIVE_MINUTES = 300;

export const TIME_UNITS = ["seconds", "milliseconds", "iso8601"] as const;

/** `unix` is for a vendor that does not state its unit: 13 digits are milliseconds, and fewer are seconds. */
export type TimeUnit = (typeof TIME_UNITS)[number] | "unix";

/** Returns the timestamp in Unix seconds, or undefined if the text is not a valid time in this unit. */
export function readTimestamp(text: string | undefined, unit: TimeUnit): number | undefined {
  if (text === undefined) return undefined;
  if (unit === "iso8601") {
    const time = readTime(text);
    return time && unixSeconds(time);
  }
  if (!/^\d{1,15}$/.test(text)) return undefined;
  const inSeconds = unit === "seconds" || (unit === "unix" && text.length < 13);
  return inSeconds ? Number(text) : Math.floor(Number(text) / SECOND);
}

export function writeTimestamp(time: Date, unit: TimeUnit): string {
  if (unit === "iso8601") return time.toISOString();
  return String(unit === "milliseconds" ? time.getTime() : unixSeconds(time));
}

/**
 * Returns the failure if the timestamp is unreadable or outside the tolerance. A signed timestamp must be well-formed
 * even when the tolerance is 0, which turns the check off. Otherwise an attacker could move the start of the body into
 * the timestamp and keep the signature valid.
 */
export function timestampFailure(
  seconds: number | undefined,
  receivedAt: Date,
  tolerance: number,
): SignatureResult | undefined {
  if (seconds === undefined) return { ok: false, reason: "timestamp_out_of_range" };
  const skewSeconds = unixSeconds(receivedAt) - seconds;
  if (tolerance === 0 || Math.abs(skewSeconds) <= tolerance) return undefined;
  return { ok: false, reason: "timestamp_out_of_range", skewSeconds };
}
