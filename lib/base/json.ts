import { MAX_JSON_DEPTH } from "./limits";

export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };
export type JsonObject = { [key: string]: Json };

const QUOTE = 0x22;
const MINUS = 0x2d;
const DIGIT_0 = 0x30;
const DIGIT_9 = 0x39;
const OPEN_BRACKET = 0x5b;
const BACKSLASH = 0x5c;
const CLOSE_BRACKET = 0x5d;
const OPEN_BRACE = 0x7b;
const CLOSE_BRACE = 0x7d;
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
/** A double represents any decimal of up to this many digits without changing its value. */
const ALWAYS_EXACT_LENGTH = 15;

/** Returns the index just past the closing quote of the JSON string that opens at `start`. */
export function endOfString(text: string, start: number): number {
  for (let end = text.indexOf('"', start + 1); end !== -1; end = text.indexOf('"', end + 1)) {
    let slashes = 0;
    while (text.charCodeAt(end - 1 - slashes) === BACKSLASH) slashes++;
    if (slashes % 2 === 0) return end + 1;
  }
  return text.length;
}

function significantDigits(number: string): string {
  const digits = number.replace(/[eE].*|[-.]/g, "");
  let start = 0;
  let end = digits.length;
  while (digits[start] === "0") start++;
  while (end > start && digits[end - 1] === "0") end--;
  return digits.slice(start, end);
}

/** Whether a JSON number still has its value after it is read as a double and written again. */
export function survivesAsDouble(number: string): boolean {
  if (number.length <= ALWAYS_EXACT_LENGTH && !/[eE]/.test(number)) return true;
  const value = Number(number);
  return Number.isFinite(value) && significantDigits(String(value)) === significantDigits(number);
}

/**
 * Rewrites JSON text so that each number that a double cannot represent becomes a string: `prefix`, then its digits.
 * Returns undefined when the text nests deeper than `MAX_JSON_DEPTH`.
 */
export function quoteInexactNumbers(text: string, prefix = ""): string | undefined {
  let depth = 0;
  let copied = 0;
  let quoted = "";
  for (let at = 0; at < text.length;) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) {
      at = endOfString(text, at);
    } else if (code === MINUS || (code >= DIGIT_0 && code <= DIGIT_9)) {
      NUMBER.lastIndex = at;
      const number = NUMBER.exec(text)?.[0] ?? "0";
      if (!survivesAsDouble(number)) {
        quoted += `${text.slice(copied, at)}"${prefix}${number}"`;
        copied = at + number.length;
      }
      at += number.length;
    } else {
      if ((code === OPEN_BRACKET || code === OPEN_BRACE) && ++depth > MAX_JSON_DEPTH) return undefined;
      if (code === CLOSE_BRACKET || code === CLOSE_BRACE) depth--;
      at++;
    }
  }
  return copied === 0 ? text : quoted + text.slice(copied);
}

/**
 * Parses JSON without losing precision: a number that a double cannot represent is returned as a string of its digits.
 * Returns undefined when the text is not JSON, or nests deeper than `MAX_JSON_DEPTH`.
 */
export function parseJson(text: string): Json | undefined {
  const exact = quoteInexactNumbers(text);
  if (exact === undefined) return undefined;
  try {
    const value = JSON.parse(text) as Json;
    return exact === text ? value : (JSON.parse(exact) as Json);
  } catch {
    return undefined;
  }
}

export const isJsonObject = (value: unknown): value is JsonObject =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** Returns the value at a dotted path such as `data.items.0.id`. Inherited properties are never followed. */
export function valueAt(root: Json | undefined, path: string): Json | undefined {
  let value = root;
  for (const key of path.split(".")) {
    if (typeof value !== "object" || value === null || !Object.hasOwn(value, key)) return undefined;
    if (Array.isArray(value) && key === "length") return undefined;
    value = (value as JsonObject)[key];
  }
  return value;
}

/** Returns the string or number at a path, as text. Returns undefined for an empty string and any other value. */
export function textAt(root: Json | undefined, path: string): string | undefined {
  const value = valueAt(root, path);
  return typeof value === "number" || (typeof value === "string" && value !== "") ? String(value) : undefined;
}
