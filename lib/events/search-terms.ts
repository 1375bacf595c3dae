import type { Json } from "@/lib/base/json";
import type { Payload } from "@/lib/base/payload";

/** How many different values of one payload are indexed. Words fill what room is left. */
export const MAX_TERMS = 2000;

/** A longer value cannot be asked for, so only its first words are indexed. */
export const MAX_QUERY_LENGTH = 1000;

const NOT_ASCII = /[^\0-\x7f]/;

/** Upper case first, so that ß meets SS and both Greek sigmas meet. */
function fold(text: string): string {
  const trimmed = text.trim();
  if (!NOT_ASCII.test(trimmed)) return trimmed.toLowerCase();
  return trimmed.normalize("NFC").toLowerCase().toUpperCase().toLowerCase().replaceAll("i\u0307", "i");
}

/** 53 bits, which a number holds exactly. Not cryptographic: a collision only adds one of a team's own events. */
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

/** Each team's terms are its own, so that a search never reads another team's part of the index. */
function hasherFor(teamId: string): (text: string) => number {
  const seed = hash(teamId, 1, 2);
  const [low, high] = [seed | 0, (seed / 2 ** 32) | 0];
  return (text) => hash(fold(text), low, high);
}

/** An event matches when it has any of these. JSON's 12.50 is indexed as 12.5, so a number is asked for both ways. */
export function queryTerms(teamId: string, query: string): number[] {
  const number =
    /^-?(0|[1-9]\d*)(\.\d+)?(e[+-]?\d+)?$/i.test(query.trim()) && query.length <= 15 ? [String(Number(query))] : [];
  return [...new Set([query, ...number].map(hasherFor(teamId)))];
}

/** False when `visit` stopped it. */
function eachValue(value: Json, visit: (text: string) => boolean): boolean {
  if (value === null) return true;
  if (typeof value !== "object") return visit(String(value));
  return (Array.isArray(value) ? value : Object.values(value)).every((item) => eachValue(item, visit));
}

/** What lies between the marks of XML, CSV or broken JSON. */
function eachField(text: string, visit: (text: string) => boolean): boolean {
  for (const [field] of text.matchAll(/[^<>",;=&\t\r\n\0]+/g)) if (!visit(field)) return false;
  return true;
}

export function termsOf(teamId: string, payload: Payload): { terms: number[]; capped: boolean } {
  const termOf = hasherFor(teamId);
  const terms = new Set<number>();
  const phrases: string[] = [];
  const add = (text: string): boolean => {
    const term = termOf(text);
    return terms.size < MAX_TERMS ? Boolean(terms.add(term)) : terms.has(term);
  };
  const visit = (text: string): boolean => {
    if (phrases.length < MAX_TERMS && text.includes(" ")) phrases.push(text.slice(0, MAX_QUERY_LENGTH));
    return text === "" || text.length > MAX_QUERY_LENGTH || add(text);
  };
  const { value } = payload;
  const whole = value === undefined ? eachField(payload.text, visit) : eachValue(value, visit);
  for (const phrase of phrases) {
    if (terms.size >= MAX_TERMS) break;
    for (const word of phrase.split(/[\s,;:()"]+/)) if (word.length > 1) add(word.replace(/[.!?]$/, ""));
  }
  return { terms: [...terms], capped: !whole };
}
