import { survivesAsDouble } from "@/lib/base/json";
import { sortedJson } from "./sorted-json";

const HEX = Buffer.from("0123456789abcdef");
const LAST_PLAIN = 0x7e;

/**
 * Writes a JSON string with non-ASCII characters escaped, as Python does. It loops over a buffer, because a `replace`
 * callback for each of ten million characters would block the process for seconds.
 */
function asciiString(value: string): string {
  const quoted = JSON.stringify(value);
  if (!/[^ -~]/.test(quoted)) return quoted;
  const bytes = Buffer.allocUnsafe(quoted.length * "\\u0000".length);
  let end = 0;
  for (let at = 0; at < quoted.length; at++) {
    const unit = quoted.charCodeAt(at);
    if (unit <= LAST_PLAIN) {
      bytes[end++] = unit;
    } else {
      bytes[end++] = 0x5c;
      bytes[end++] = 0x75;
      for (let shift = 12; shift >= 0; shift -= 4) bytes[end++] = HEX[(unit >> shift) & 0xf]!;
    }
  }
  return bytes.toString("latin1", 0, end);
}

/** Python keeps an integer of any size as it is, and writes a float in the shortest digits, as JavaScript does. */
function pythonNumber(source: string): string | undefined {
  if (!/[.eE]/.test(source)) return source === "-0" ? undefined : source;
  if (!survivesAsDouble(source)) return undefined;
  const value = Number(source);
  const size = Math.abs(value);
  if (size === 0) return Object.is(value, -0) ? "-0.0" : "0.0";
  if (size < 1e-4 || size >= 1e16) return value.toExponential().replace(/e([+-])(\d)$/, "e$10$2");
  return Number.isInteger(value) ? `${value}.0` : String(value);
}

/**
 * Python sorts by code point, and JavaScript by UTF-16 code unit. Prefixing each character above U+FFFF makes
 * JavaScript sort it last, as Python does.
 */
const codePointRank = (key: string) =>
  key.replaceAll("\uffff", "\uffff\0").replace(/[\u{10000}-\u{10ffff}]/gu, "\uffff$&");

/** The body as Python's `json.dumps(json.loads(body), sort_keys=True)` writes it. */
export const pythonSortedJson = sortedJson("JSON with sorted keys in Python's form", {
  comma: ", ",
  colon: ": ",
  string: asciiString,
  number: pythonNumber,
  rank: codePointRank,
});
