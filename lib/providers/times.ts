import { SECOND } from "@/lib/base/clock";
import type { Json } from "@/lib/base/json";
import { parseTimeText } from "@/lib/base/time-text";

const MAX_LENGTH = 64;
/**
 * Numbers from this one up are read as milliseconds. As seconds it would be the year 5138, and as milliseconds it is
 * 1973.
 */
const FIRST_MILLISECONDS = 1e11;
const END = Date.UTC(10_000, 0);

/** Parses a time in ISO 8601 or RFC 2822, or in Unix seconds or milliseconds. A time without a zone is read as UTC. */
export function readTime(value: Json | undefined): Date | undefined {
  if (typeof value !== "number" && (typeof value !== "string" || value.length > MAX_LENGTH)) return undefined;
  const text = String(value).trim();
  let time: number;
  if (/^\d+(\.\d+)?$/.test(text)) {
    const count = Number(text);
    time = count < FIRST_MILLISECONDS ? count * SECOND : count;
  } else {
    time = parseTimeText(text);
  }
  return time > 0 && time < END ? new Date(time) : undefined;
}
