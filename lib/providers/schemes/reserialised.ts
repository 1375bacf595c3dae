import { endOfString, survivesAsDouble } from "@/lib/base/json";
import type { Payload } from "@/lib/base/payload";
import type { BodyForm } from "./signature";

/**
 * Re-serialising happens before a request is verified, so anyone can trigger it, and its cost must be bounded. A body
 * with more values than this is verified only against its raw bytes.
 */
export const MAX_RESERIALISED_VALUES = 200_000;

const NUMBER = /-?\d[\d.eE+-]*/y;

/** Returns the number that starts at index `at` of a text that is known to be valid JSON. */
export function numberAt(text: string, at: number): string | undefined {
  NUMBER.lastIndex = at;
  return NUMBER.exec(text)?.[0];
}

/** Whether JavaScript can parse the number and write it back with the same value. That is not so for -0. */
export const survivesInJavaScript = (number: string): boolean =>
  survivesAsDouble(number) && !Object.is(Number(number), -0);

/** Each value but the first follows a comma or an opening bracket, so they can be counted without parsing. */
function hasTooManyValues(text: string): boolean {
  const mark = /[",[{]/g;
  for (let values = 1; mark.test(text);) {
    if (text[mark.lastIndex - 1] === '"') mark.lastIndex = endOfString(text, mark.lastIndex - 1);
    else if (++values > MAX_RESERIALISED_VALUES) return true;
  }
  return false;
}

/**
 * Returns the body's text if it is JSON and decoding lost nothing. Without this check, invalid bytes or the escape
 * sequences of a legacy character set could be added to a signed body without breaking its signature, and would be
 * visible to a destination that decodes the body differently.
 */
export function losslessJsonText(payload: Payload): string | undefined {
  if (hasTooManyValues(payload.text) || payload.json === undefined) return undefined;
  const { bytes, text } = payload;
  const isBody = (encoded: Buffer, bomLength: number) =>
    bytes.equals(encoded) || bytes.equals(encoded.subarray(bomLength));
  const withBom = `\ufeff${text}`;
  const oneByteEach = bytes.length === text.length && !text.includes("\ufffd");
  if (oneByteEach || isBody(Buffer.from(withBom), 3)) return text;
  const utf16 = Buffer.from(withBom, "utf16le");
  return isBody(utf16, 2) || isBody(utf16.swap16(), 2) ? text : undefined;
}

/**
 * Counts the keys of a JSON text at all depths. Returns undefined if re-serialising would change one of its numbers.
 */
function countKeys(text: string): number | undefined {
  let keys = 0;
  for (let at = 0; at < text.length;) {
    const character = text[at]!;
    const number = character === "-" || (character >= "0" && character <= "9") ? numberAt(text, at) : undefined;
    if (number !== undefined && !survivesInJavaScript(number)) return undefined;
    if (character === ":") keys++;
    at = character === '"' ? endOfString(text, at) : at + (number?.length ?? 1);
  }
  return keys;
}

/** For vendors whose sample code signs `JSON.stringify` of the parsed body. */
export const reserialised: BodyForm = {
  name: "re-serialised JSON",
  of(payload) {
    const text = losslessJsonText(payload);
    if (text === undefined) return undefined;
    const again = JSON.stringify(payload.json);
    if (again === text) return Buffer.from(again);
    // If a key occurs twice, parsing keeps only one of its values, and the other would be forwarded unsigned.
    const keys = countKeys(text);
    return keys !== undefined && keys === countKeys(again) ? Buffer.from(again) : undefined;
  },
};
