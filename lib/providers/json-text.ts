import { endOfString, parseJson } from "@/lib/base/json";
import { Payload } from "@/lib/base/payload";

const MASKED_VALUE = '"[hidden]"';
const COLON_AND_QUOTE = /\s*:\s*(?=")/y;
/** Even with every character escaped, the name of a field that holds a secret is shorter than this. */
const MAX_NAME_LENGTH = 200;

/** Yields each bracket, comma and colon of a JSON text that is outside a string, with its index. */
export function* punctuationOf(text: string): Generator<[character: string, at: number]> {
  const mark = /["[\]{},:]/g;
  while (mark.test(text)) {
    const at = mark.lastIndex - 1;
    if (text[at] === '"') mark.lastIndex = endOfString(text, at);
    else yield [text[at]!, at];
  }
}

function countKeys(text: string): number {
  let keys = 0;
  for (const [character] of punctuationOf(text)) if (character === ":") keys++;
  return keys;
}

/** Whether an object in a JSON body has the same key twice. Parsers differ in which of its values they keep. */
export const hasRepeatedKey = (payload: Payload): boolean =>
  payload.json !== undefined && countKeys(payload.text) !== countKeys(JSON.stringify(payload.json));

/**
 * Returns a payload with this text in place of the old one. It is in UTF-8, and starts with a byte-order mark if the
 * content type names another character set, since the mark takes precedence.
 */
export function withText({ contentType }: Payload, text: string): Payload {
  const namesOtherCharset = /charset="?(?!"|utf-?8)/i.test(contentType);
  return new Payload(Buffer.from(namesOtherCharset ? `\ufeff${text}` : text), contentType);
}

/**
 * Masks the string value of every field with one of these names, and leaves all other text as it is. It does not need
 * valid JSON, so it also masks a body that was cut short.
 */
export function maskFields(payload: Payload, names: readonly string[]): Payload {
  const { text } = payload;
  const nameOf = (quoted: string) => (quoted.includes("\\") ? String(parseJson(quoted)) : quoted.slice(1, -1));
  let masked = "";
  let copied = 0;
  for (let start = text.indexOf('"'); start !== -1;) {
    let end = endOfString(text, start);
    COLON_AND_QUOTE.lastIndex = end;
    if (end - start < MAX_NAME_LENGTH && COLON_AND_QUOTE.test(text) && names.includes(nameOf(text.slice(start, end)))) {
      masked += text.slice(copied, COLON_AND_QUOTE.lastIndex) + MASKED_VALUE;
      copied = end = endOfString(text, COLON_AND_QUOTE.lastIndex);
    }
    start = text.indexOf('"', end);
  }
  return copied === 0 ? payload : withText(payload, masked + text.slice(copied));
}
