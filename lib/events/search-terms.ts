import type { Json } from "@/lib/base/json";
import type { Payload } from "@/lib/base/payload";

// A term is a hash. The filter `q` matches whole values and their space-separated words, whose terms are positive.
// The filter `search` matches runs of letters and digits. A run that `q` also finds shares its term, and any other run
// has that term negated, so that `q` does not find it.

/** The most terms that one payload gets for `q`. Whole values are indexed first, and their words fill the remainder. */
export const MAX_TERMS = 2000;

/** The most terms that one payload gets in all. */
export const MAX_SEARCH_TERMS = 3 * MAX_TERMS;

/** The most runs of one payload that are read, counting those that occur again. */
const MAX_RUNS = 30_000;

/** The longest search query. A longer value cannot be searched for whole. */
export const MAX_QUERY_LENGTH = 1000;

/** `phrases` writes the nth term as the character with this code plus n. The code itself, a space, ends a value. */
export const PHRASE_BASE = 32;

const NOT_ASCII = /[^\0-\x7f]/;
const NOT_BASE64 = /[^A-Za-z0-9+/=\r\n]/;
const ASCII_RUN = /[A-Za-z0-9]+/g;
const RUN = /[\p{L}\p{N}][\p{L}\p{N}\p{M}]*/gu;

/** What is stored to make one request searchable. */
export interface SearchEntry {
  terms: number[];
  /** The runs of each value that has several, in order, as positions in `terms`. */
  phrases: string;
  /** True if the payload has more values than could be indexed. */
  capped: boolean;
}

/** Folds case. Non-ASCII text goes through upper case, so that ß matches SS and the two Greek sigmas match. */
function fold(text: string): string {
  const trimmed = text.trim();
  if (!NOT_ASCII.test(trimmed)) return trimmed.toLowerCase();
  return trimmed.normalize("NFC").toLowerCase().toUpperCase().toLowerCase().replaceAll("i\u0307", "i");
}

/**
 * A 53-bit hash, which a JavaScript number holds exactly. It need not be cryptographic: a collision only adds another
 * of the team's own events to a search result.
 */
function hash(text: string, low: number, high: number): number {
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    low = Math.imul(low ^ code, 0x9e3779b1);
    high = Math.imul(high ^ code, 0x85ebca77);
    low ^= high >>> 15;
    high ^= low >>> 13;
  }
  return (Math.imul(high ^ text.length, 0xc2b2ae3d) >>> 11) * 2 ** 32 + (Math.imul(low, 0x27d4eb2f) >>> 0);
}

/** Seeds the hash with the team's id, so that a search never reads another team's part of the index. */
function hasherFor(teamId: string): (text: string) => number {
  const seed = hash(teamId, 1, 2);
  const low = seed | 0;
  const high = (seed / 2 ** 32) | 0;
  return (text) => hash(fold(text), low, high);
}

/** Returns the first `MAX_RUNS` runs of letters and digits in a text. */
function runsOf(text: string): string[] {
  const pattern = NOT_ASCII.test(text) ? RUN : ASCII_RUN;
  if (text.length <= MAX_RUNS) return text.match(pattern) ?? [];
  const runs: string[] = [];
  for (const [run] of text.matchAll(pattern)) if (runs.push(run) > MAX_RUNS) break;
  return runs;
}

/**
 * Returns the terms for the filter `q`. An event matches if it has any of them. The JSON number 12.50 is indexed as
 * 12.5, so a numeric query is looked up both as typed and normalised.
 */
export function queryTerms(teamId: string, query: string): number[] {
  const number =
    /^-?(0|[1-9]\d*)(\.\d+)?(e[+-]?\d+)?$/i.test(query.trim()) && query.length <= 15 ? [String(Number(query))] : [];
  return [...new Set([query, ...number].map(hasherFor(teamId)))];
}

/** Returns the positive term of each run in a search text, in order. An entry has either that term or its negation. */
export const runTerms = (teamId: string, text: string): number[] => runsOf(text).map(hasherFor(teamId));

/** The term of an event that had no delivery when it was indexed. No run has a space, so no payload has this term. */
export const notRoutedTerm = (teamId: string): number => -hasherFor(teamId)("not routed");

/** Calls `visit` with each scalar in a JSON value, until it returns false. Returns false if it was stopped. */
function eachValue(value: Json, visit: (text: string) => boolean): boolean {
  if (value === null) return true;
  if (typeof value !== "object") return visit(String(value));
  return (Array.isArray(value) ? value : Object.values(value)).every((item) => eachValue(item, visit));
}

/**
 * Like `eachValue`, for a body that was not parsed: visits the text between the delimiters of XML, CSV or broken JSON.
 */
function eachField(text: string, visit: (text: string) => boolean): boolean {
  for (const [field] of text.matchAll(/[^<>",;=&\t\r\n\0]+/g)) if (!visit(field)) return false;
  return true;
}

/** Collects the terms for `q`, and the payload's different values. */
function readValues(termOf: (text: string) => number, payload: Payload) {
  const terms = new Set<number>();
  const values = new Set<string>();
  const texts: string[] = [];
  const add = (text: string): boolean => {
    const term = termOf(text);
    if (terms.size < MAX_TERMS) terms.add(term);
    return terms.has(term);
  };
  const visit = (text: string): boolean => {
    if (texts.length < MAX_TERMS && text.includes(" ")) texts.push(text.slice(0, MAX_QUERY_LENGTH));
    if (text !== "" && text.length <= MAX_QUERY_LENGTH && !add(text)) return false;
    values.add(text);
    return true;
  };
  const { value } = payload;
  const complete = value === undefined ? eachField(payload.text, visit) : eachValue(value, visit);
  for (const text of texts) {
    if (terms.size >= MAX_TERMS) break;
    for (const word of text.split(/[\s,;:()"]+/)) if (word.length > 1) add(word.replace(/[.!?]$/, ""));
  }
  // A body that was not parsed is one value for `search`, so that a phrase in it may contain a comma.
  return { terms: [...terms], values: value === undefined ? [payload.text] : [...values], complete };
}

/** Puts long values last, so that they cannot use up the terms. Those in base64, such as labels, are left out. */
function inOrderOfIndexing(values: string[]): string[] {
  const short = values.filter(({ length }) => length <= MAX_QUERY_LENGTH);
  const long = values.filter((text) => text.length > MAX_QUERY_LENGTH && isText(text));
  return [...short, ...long];
}

const isText = (text: string): boolean => NOT_BASE64.test(text) || !text.includes("+") || !text.includes("/");

function queryValuesOf(path: string): string[] {
  const start = path.indexOf("?");
  if (start === -1) return [];
  return [...new URLSearchParams(path.slice(start + 1)).values()].filter((value) => value !== "[hidden]");
}

/**
 * Builds the search entry of a request. `path` is the stored path: `search` also covers the values of its query, which
 * are all that a GET has.
 */
export function termsOf(teamId: string, payload: Payload, path = ""): SearchEntry {
  const termOf = hasherFor(teamId);
  const { terms, values, complete } = readValues(termOf, payload);
  const positions = new Map(terms.map((term, index) => [term, index + 1]));
  let phrases = "";
  let runsRead = 0;
  for (const value of inOrderOfIndexing([...queryValuesOf(path), ...values])) {
    const runs = runsOf(value);
    for (const run of runs) {
      const term = termOf(run);
      const isNew = !positions.has(term);
      if (++runsRead > MAX_RUNS || (isNew && terms.length >= MAX_SEARCH_TERMS)) return { terms, phrases, capped: true };
      if (isNew) positions.set(term, terms.push(-term));
      if (runs.length > 1) phrases += String.fromCharCode(PHRASE_BASE + positions.get(term)!);
    }
    if (runs.length > 1) phrases += String.fromCharCode(PHRASE_BASE);
  }
  return { terms, phrases, capped: !complete };
}
