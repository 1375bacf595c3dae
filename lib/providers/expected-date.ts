import { readTime } from "./times";

const DAY_FORMAT = { weekday: "short", day: "numeric", month: "short", year: "numeric", timeZone: "UTC" } as const;
const WRITTEN = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)[\d:.,]* ?(.*))?$/i;

/** Vendors write a whole day as its first or last minute. */
const WHOLE_DAY = ["00:00", "23:59"];

const dayOf = (time: Date) => time.toLocaleDateString("en-GB", DAY_FORMAT).replace(",", "");

/**
 * Puts a vendor's expected date in words, such as "Tue 4 Feb 2025". The day and the time are kept in the zone in which
 * the vendor wrote them, which is usually the recipient's: converting them could name another day. Text that is not a
 * time is returned unchanged.
 */
export function formatExpected(text: string): string {
  const time = readTime(text);
  // A short number, such as a count of days, would be read as a time in 1970.
  if (!time || time.getUTCFullYear() < 2000) return text;
  const [, day = "", clock, zone = ""] = WRITTEN.exec(text) ?? WRITTEN.exec(time.toISOString()) ?? [];
  const date = dayOf(new Date(day));
  if (clock === undefined || WHOLE_DAY.includes(clock)) return date;
  const offset = /^[+-]/.test(zone) ? zone : "";
  return `${date}, ${clock}${zone && ` UTC${offset}`}`;
}
