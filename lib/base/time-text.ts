import { MINUTE } from "./clock";

const ISO =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(?:(:\d\d)(?:[.,](\d+))?)?)? ?(?:Z|UTC|GMT|([+-])(\d\d)(?::?([0-5]\d))?)?$/i;
const MAIL_DATE = /^(?:\w{3}, )?\d\d? \w{3} \d{4} \d\d:\d\d:\d\d (?:GMT|UTC|[+-]\d{4})$/;

/**
 * Parses a time in ISO 8601, also with a space in place of the T, or in RFC 2822. A time without a zone is read as UTC.
 * Returns milliseconds since 1970, or NaN.
 */
export function parseTimeText(text: string): number {
  if (MAIL_DATE.test(text)) return Date.parse(text);
  const parts = ISO.exec(text);
  if (!parts) return NaN;
  const [, day = "", clock = "00:00", seconds = ":00", fraction = "", sign, hours = 0, minutes = 0] = parts;
  const asUtc = new Date(`${day}T${clock}${seconds}.${fraction.padEnd(3, "0").slice(0, 3)}Z`);
  // Date would read 30 February as a day in March.
  if (asUtc.getUTCDate() !== Number(day.slice(-2))) return NaN;
  return asUtc.getTime() - (sign === "-" ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * MINUTE;
}
