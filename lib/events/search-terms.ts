import type { Json } from "@/lib/base/json";
import type { Payload } from "@/lib/base/payload";

/**
 * The most search terms that one payload gets. A term is the hash of a value. Whole values are indexed first, and
 * single words from them fill the remainder.
 */
export const MAX_TERMS = 2000;

/** The longest search query. A longer value cannot be searched for whole, so only its first words are indexed. */
export const MAX_QUERY_LENGTH = 1000;

const NOT_ASCII = /[^\0-\x7f]/;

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

/**
 * Returns the terms for a search query. An event matches if it has any of them. The JSON number 12.50 is indexed as
 * 12.5, so a numeric query is looked up both as typed and normalised.
 */
export function queryTerms(teamId: string, query: string): number[] {
  const number =
    /^-?(0|[1-9]\d*)(\.\d+)?(e[+-]?\d+)?$/i.test(query.trim()) && query.length <= 15 ? [String(Number(query))] : [];
  return [...new Set([query, ...number].map(hasherFor(teamId)))];
}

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

/** Returns the search terms of a payload. `capped` is true if it has more values than could be indexed. */
export function termsOf(teamId: string, payload: Payload): { terms: number[]; capped: boolean } {
  const termOf = hasherFor(teamId);
  const terms = new Set<number>();
  const phrases: string[] = [];
  const add = (text: string): boolean => {
    const term = termOf(text);
    if (terms.size < MAX_TERMS) terms.add(term);
    return terms.has(term);
  };
  const visit = (text: string): boolean => {
    if (phrases.length < MAX_TERMS && text.includes(" ")) phrases.push(text.slice(0, MAX_QUERY_LENGTH));
    return text === "" || text.length > MAX_QUERY_LENGTH || add(text);
  };
  const { value } = payload;
  const complete = value === undefined ? eachField(payload.text, visit) : eachValue(value, visit);
  for (const phrase of phrases) {
    if (terms.size >= MAX_TERMS) break;
    for (const word of phrase.split(/[\s,;:()"]+/)) if (word.length > 1) add(word.replace(/[.!?]$/, ""));
  }
  return { terms: [...terms], capped: !complete };
}
