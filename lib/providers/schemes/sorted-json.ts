import { endOfString } from "@/lib/base/json";
import { losslessJsonText, numberAt, survivesInJavaScript } from "./reserialised";
import type { BodyForm } from "./signature";

/** How one language writes JSON. */
interface Dialect {
  comma: string;
  colon: string;
  string(value: string): string;
  /** Writes a number, or returns undefined if writing it would change its value. */
  number(source: string): string | undefined;
  /**
   * Returns a sort key that makes JavaScript order keys as this language does. Different keys must have different
   * ranks.
   */
  rank(key: string): string;
}

const FILLER = /[\s,:]*/y;

/** Uses `+` because `join` would copy each nested value again at every level above it. */
const concatenate = (parts: string[], comma: string) =>
  parts.reduce((written, part, index) => written + (index > 0 ? comma : "") + part, "");

/** Works on the JSON text, because parsing would hide duplicate keys and the difference between `1` and `1.0`. */
function writeSorted(text: string, dialect: Dialect): string | undefined {
  let at = 0;

  function peek(): string | undefined {
    FILLER.lastIndex = at;
    FILLER.test(text);
    at = FILLER.lastIndex;
    return text[at];
  }

  function readString(): string {
    const start = at;
    at = endOfString(text, start);
    return JSON.parse(text.slice(start, at)) as string;
  }

  function writeScalar(): string | undefined {
    const number = numberAt(text, at);
    const source = number ?? text.slice(at, at + (text[at] === "f" ? "false" : "true").length);
    at += source.length;
    return number === undefined ? source : dialect.number(number);
  }

  function writeArray(): string | undefined {
    const items: string[] = [];
    at++;
    while (peek() !== "]") {
      const item = writeValue();
      if (item === undefined) return undefined;
      items.push(item);
    }
    at++;
    return `[${concatenate(items, dialect.comma)}]`;
  }

  function writeObject(): string | undefined {
    const members: { rank: string; written: string }[] = [];
    at++;
    while (peek() !== "}") {
      const key = readString();
      const value = writeValue();
      if (value === undefined) return undefined;
      members.push({ rank: dialect.rank(key), written: dialect.string(key) + dialect.colon + value });
    }
    at++;
    members.sort((a, b) => (a.rank < b.rank ? -1 : 1));
    if (members.some(({ rank }, index) => rank === members[index - 1]?.rank)) return undefined;
    const written = members.map((member) => member.written);
    return `{${concatenate(written, dialect.comma)}}`;
  }

  function writeValue(): string | undefined {
    const first = peek();
    if (first === '"') return dialect.string(readString());
    if (first === "[") return writeArray();
    return first === "{" ? writeObject() : writeScalar();
  }

  return writeValue();
}

/**
 * Builds the body form that has its keys sorted at every depth. A body with a duplicate key, or with a number whose
 * value would change, has no such form.
 */
export function sortedJson(name: string, dialect: Dialect): BodyForm {
  return {
    name,
    of(payload) {
      const text = losslessJsonText(payload);
      const written = text && writeSorted(text, dialect);
      return written ? Buffer.from(written) : undefined;
    },
  };
}

export const compactSortedJson = sortedJson("compact JSON with sorted keys", {
  comma: ",",
  colon: ":",
  string: (value) => JSON.stringify(value),
  number: (source) => (survivesInJavaScript(source) ? String(Number(source)) : undefined),
  rank: (key) => key,
});
