import { z } from "zod";

/** In a URL, an unescaped `+` arrives as a space. So a space before an offset counts as a plus. */
const TIME =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d?:\d\d)(:\d\d(?:[.,]\d+)?)?(?: ?(Z|UTC|GMT)| ?([-+ ])(\d\d)(?::?(\d\d))?)?)?$/i;

const EXAMPLES = "such as 2026-01-31, 2026-01-31 09:30Z or 2026-01-31T09:30:00+01:00";

const strictTime = z.iso.date().or(z.iso.datetime({ offset: true }));

/** Rewrites a time in strict ISO 8601, or says what is wrong with it. */
function readTime(text: string): { iso: string } | { error: string } {
  const match = TIME.exec(text.trim());
  if (!match) return { error: `must be a date or a time, ${EXAMPLES}` };
  const [, day = "", clock, seconds = ":00", utc, sign, hours, minutes = "00"] = match;
  // Assuming a zone for a time that has none would be a guess, and a wrong one would hide events.
  if (clock && !utc && !sign) return { error: "has no time zone: add Z for UTC, or an offset such as +01:00" };
  const zone = utc ? "Z" : `${sign === "-" ? "-" : "+"}${hours}:${minutes}`;
  const iso = clock ? `${day}T${clock.padStart(5, "0")}${seconds.replace(",", ".")}${zone}` : day;
  return strictTime.safeParse(iso).success ? { iso } : { error: "is not a date or time that exists" };
}

/** A date, or a time with its zone, as people write them. The output is strict ISO 8601. */
export const timeInput = z
  .string()
  .max(64, "is too long for a time")
  .superRefine((text, context) => {
    const time = readTime(text);
    if ("error" in time) context.addIssue({ code: "custom", message: time.error });
  })
  .overwrite((text) => {
    const time = readTime(text);
    return "iso" in time ? time.iso : text;
  });
