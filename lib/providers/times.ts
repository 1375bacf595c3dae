import { MINUTE, SECOND } from "@/lib/base/clock";
import type { Json } from "@/lib/base/json";

const ISO =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(?:(:\d\d)(?:[.,](\d+))?)?)? ?(?:Z|UTC|GMT|([+-])(\d\d)(?::?([0-5]\d))?)?$/i;
const MAIL_DATE = /^(?:\w{3}, )?\d\d? \w{3} \d{4} \d\d:\d\d:\d\d (?:GMT|UTC|[+-]\d{4})$/;
const MAX_LENGTH = 64;
/**
 * Numbers from this one up are read as milliseconds. As seconds it would be the year 5138, and as milliseconds it is
 * 1973.
 */
const FIRST_MILLISECONDS = 1e11;
const END = Date.UTC(10_000, 0);

function fromText(text: string): number {
  if (MAIL_DATE.test(text)) return Date.parse(text);
  const parts = ISO.exec(text);
  if (!parts) return NaN;
  const [, day = "", clock = "00:00", seconds = ":00", fraction = "", sign, hours = 0, minutes = 0] = parts;
  const asUtc = new Date(`${day}T${clock}${seconds}.${fraction.padEnd(3, "0").slice(0, 3)}Z`);
  // Date would read 30 February as a day in March.
  if (asUtc.getUTCDate() !== Number(day.slice(-2))) return NaN;
  return asUtc.getTime() - (sign === "-" ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * MINUTE;
}

/** Parses a time in ISO 8601 or RFC 2822, or in Unix seconds or milliseconds. A time without a zone is read as UTC. */
export function readTime(value: Json | undefined): Date | undefined {
  if (typeof value !== "number" && (typeof value !== "string" || value.length > MAX_LENGTH)) return undefined;
  const text = String(value).trim();
  let time: number;
  if (/^\d+(\.\d+)?$/.test(text)) {
    const count = Number(text);
    time = count < FIRST_MILLISECONDS ? count * SECOND : count;
  } else {
    time = fromText(text);
  }
  return time > 0 && time < END ? new Date(time) : undefined;
}
