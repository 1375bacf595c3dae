import { randomBytes } from "node:crypto";

const ALPHABET = "0123456789abcdefghjkmnpqrstvwxyz";
const TIME_LENGTH = 10;
const LATEST_TIME = 32 ** TIME_LENGTH - 1;

/** The kind of thing that an id identifies. The prefix is part of the id: `evt_01jf…`. */
export type IdPrefix =
  | "team"
  | "usr"
  | "inv"
  | "key"
  | "aud"
  | "con"
  | "sec"
  | "dst"
  | "rte"
  | "evt"
  | "rej"
  | "dup"
  | "bat"
  | "dlv"
  | "rpl"
  | "shp"
  | "spl"
  | "alr";

function encode(value: number, length: number): string {
  let text = "";
  for (let rest = value; text.length < length; rest = Math.floor(rest / 32)) text = ALPHABET[rest % 32] + text;
  return text;
}

const processTag = encode(randomBytes(6).readUIntBE(0, 5), 8);
let counter = randomBytes(4).readUInt32BE();

/**
 * Returns a new id. Ids sort by `at`, and within one millisecond by the order in which this process created them.
 * Ids are unique but not secret: use `newToken` for anything that must not be guessed.
 */
export function newId(prefix: IdPrefix, at: Date = new Date()): string {
  return firstIdAt(prefix, at) + processTag + encode(counter++, 8);
}

/**
 * Returns a string that sorts after every id created before `at`, and before every id created at or after it. This lets
 * a query express a time range as a range of ids.
 */
export function firstIdAt(prefix: IdPrefix, at: Date): string {
  return `${prefix}_${encode(Math.min(Math.max(at.getTime(), 0), LATEST_TIME), TIME_LENGTH)}`;
}

export function isId(prefix: IdPrefix, text: string): boolean {
  return text.startsWith(`${prefix}_`) && /^[0-9a-hjkmnp-tv-z]{26}$/.test(text.slice(prefix.length + 1));
}
