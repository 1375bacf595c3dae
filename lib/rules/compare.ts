import { compareNumber } from "lossless-json";
import { survivesAsDouble, type Json } from "@/lib/base/json";
import { parseTimeText } from "@/lib/base/time-text";

const DECIMAL = /^-?(0|[1-9]\d{0,399})(\.\d{1,400})?([eE][+-]?\d{1,9})?$/;
const MAX_TIME_LENGTH = 64;

/**
 * Returns the decimal text of a number, or of a string that spells one. Numbers that a double cannot hold exactly are
 * parsed into such strings.
 */
function digitsOf(value: Json | undefined): string | undefined {
  if (typeof value === "number") return String(value);
  return typeof value === "string" && DECIMAL.test(value) ? value : undefined;
}

function compareDigits(a: string, b: string): number {
  const x = Number(a);
  const y = Number(b);
  if (x !== y) return x < y ? -1 : 1;
  return survivesAsDouble(a) && survivesAsDouble(b) ? 0 : compareNumber(a, b);
}

/**
 * Whether a value from the event equals a value from a rule. `1` does not equal `"1"`, with two exceptions: above 2^53,
 * where a rule has to quote its number, and with `onlyText`, which says that `found` comes from a source that has only
 * strings, such as a header or a form.
 */
export function same(found: Json | undefined, wanted: Json | undefined, onlyText: boolean): boolean {
  if (Array.isArray(found) && Array.isArray(wanted)) {
    return found.length === wanted.length && found.every((item, index) => same(item, wanted[index], onlyText));
  }
  if (typeof found === typeof wanted) return found === wanted;
  if (onlyText && typeof wanted === "boolean") return found === String(wanted);
  const a = digitsOf(found);
  const b = digitsOf(wanted);
  if (a === undefined || b === undefined) return false;
  return (onlyText || Math.abs(Number(a)) > Number.MAX_SAFE_INTEGER) && compareDigits(a, b) === 0;
}

/** Strips leading zeros, so that a code such as `007` is ordered as the number 7, although it does not equal 7. */
const unpadded = (value: Json | undefined) => (typeof value === "string" ? value.replace(/^0+(?=\d)/, "") : value);

/**
 * Returns a negative number, zero or a positive number if `found` is less than, equal to or greater than `wanted`.
 * Numbers compare by value, quoted or not, times by their instant, and other text by character.
 * Returns NaN if the two cannot be compared.
 */
export function order(found: Json | undefined, wanted: Json | undefined): number {
  const a = digitsOf(unpadded(found));
  const b = digitsOf(unpadded(wanted));
  if (b !== undefined) return a === undefined ? NaN : compareDigits(a, b);
  if (typeof found !== "string" || typeof wanted !== "string") return NaN;
  const apartMs = found.length > MAX_TIME_LENGTH ? NaN : parseTimeText(found) - parseTimeText(wanted);
  if (!Number.isNaN(apartMs)) return apartMs;
  return Number(found > wanted) - Number(found < wanted);
}
