import { endOfString } from "@/lib/base/json";

/**
 * Finds the positions of values in JSON text without converting them to JavaScript values. Numbers therefore keep all
 * their digits, keys keep their order and their duplicates, and an object or array costs nothing until it is expanded.
 * The text must be valid JSON, which `outline` checks.
 */

/** The position of one JSON value, whose source is `text.slice(start, end)`. */
export interface Span {
  start: number;
  end: number;
}

export interface Member extends Span {
  /** The position of the member's key, including its quotes. Undefined for an item of an array. */
  key?: Span;
}

const QUOTE = 0x22;
const COMMA = 0x2c;
const SPACE = 0x20;
const opens = (code: number) => code === 0x5b || code === 0x7b;
const closes = (code: number) => code === 0x5d || code === 0x7d;
const continuesLiteral = (code: number) => code > SPACE && code !== COMMA && !closes(code);

function pastSpace(text: string, at: number): number {
  while (text.charCodeAt(at) <= SPACE) at++;
  return at;
}

function endOfValue(text: string, start: number): number {
  const first = text.charCodeAt(start);
  if (first === QUOTE) return endOfString(text, start);
  let at = start + 1;
  if (!opens(first)) {
    while (continuesLiteral(text.charCodeAt(at))) at++;
    return at;
  }
  for (let depth = 1; depth > 0;) {
    const code = text.charCodeAt(at);
    at = code === QUOTE ? endOfString(text, at) : at + 1;
    depth += opens(code) ? 1 : closes(code) ? -1 : 0;
  }
  return at;
}

/** Returns the span of the whole document, or undefined when the text is not JSON. */
export function outline(text: string): Span | undefined {
  try {
    JSON.parse(text);
  } catch {
    return undefined;
  }
  return { start: pastSpace(text, 0), end: text.trimEnd().length };
}

/** True when the value is a branch, which means a non-empty object or array. */
export const isBranch = (text: string, { start }: Span): boolean =>
  opens(text.charCodeAt(start)) && !closes(text.charCodeAt(pastSpace(text, start + 1)));

/** Returns the first `limit` members of a branch, and whether it has more. */
export function membersOf(text: string, branch: Span, limit: number): { members: Member[]; more: boolean } {
  const members: Member[] = [];
  const keyed = text[branch.start] === "{";
  // `at` is on the opening bracket or on a comma, until it reaches the closing bracket.
  let at = branch.start;
  while (at < branch.end - 1 && members.length < limit) {
    let start = pastSpace(text, at + 1);
    const key = keyed ? { start, end: endOfString(text, start) } : undefined;
    if (key) start = pastSpace(text, pastSpace(text, key.end) + 1);
    const end = endOfValue(text, start);
    members.push({ key, start, end });
    at = pastSpace(text, end);
  }
  return { members, more: at < branch.end - 1 };
}

export const MEMBERS_AT_ONCE = 100;
const FIRST_ROWS = 300;
const FIRST_DEPTH = 5;

/**
 * Returns the start offsets of the branches that are expanded initially. It expands level by level, until they fill a
 * few screens.
 */
export function firstOpen(text: string, root: Span): Set<number> {
  const open = new Set<number>();
  let rows = 0;
  for (let level: Span[] = [root], depth = 0; depth < FIRST_DEPTH; depth++) {
    level = level.flatMap((span) => {
      if (!isBranch(text, span) || rows >= FIRST_ROWS) return [];
      const { members } = membersOf(text, span, MEMBERS_AT_ONCE);
      open.add(span.start);
      rows += members.length + 1;
      return members;
    });
  }
  return open;
}
