import { parseMultipart } from "@remix-run/multipart-parser";
import { isJsonObject, parseJson, type Json, type JsonObject } from "../json";
import { MAX_FORM_FIELDS } from "../limits";
import {
  charsetOf,
  decodeHeader,
  decoderFor,
  decodeText,
  detectEncoding,
  isKnownCharset,
  unmistakableUtf8,
} from "./charset";

/** Browsers name a form's charset in the first of these fields, and PayPal and others in the second. */
const CHARSET_FIELDS = ["_charset_", "charset"];

/** Collects fields into an object. A name that occurs more than once gets a list. */
function toObject(pairs: Iterable<[string, Json]>): JsonObject {
  const fields = new Map<string, Json[]>();
  for (const [name, value] of pairs) {
    const values = fields.get(name);
    if (values) values.push(value);
    else fields.set(name, [value]);
  }
  return Object.fromEntries([...fields].map(([name, values]) => [name, values.length > 1 ? values : values[0]!]));
}

const isUtf8Name = (charset: string): boolean => /^utf-?8$/i.test(charset);

/** Some HTTP clients label every form as ISO-8859-1, so a value that is plainly UTF-8 is read as that. */
function fieldDecoder(charset: string | undefined): (bytes: Uint8Array) => string {
  const decode = decoderFor(charset && /^utf-?16/i.test(charset) ? undefined : charset);
  return (bytes) => unmistakableUtf8(bytes) ?? decode(bytes);
}

const PERCENT = 0x25;
const PLUS = 0x2b;
const SPACE = 0x20;

/** Undoes percent-encoding. `encoded` has one character for each byte. */
function unescapeBytes(encoded: string): Uint8Array {
  const bytes = new Uint8Array(encoded.length);
  let length = 0;
  for (let at = 0; at < encoded.length; at++) {
    const code = encoded.charCodeAt(at);
    const digits = code === PERCENT ? encoded.slice(at + 1, at + 3) : "";
    if (digits !== "" && /^[\da-f]{2}$/i.test(digits)) {
      bytes[length++] = parseInt(digits, 16);
      at += 2;
    } else {
      bytes[length++] = code === PLUS ? SPACE : code;
    }
  }
  return bytes.subarray(0, length);
}

/** `URLSearchParams` can decode escapes only as UTF-8. */
function* pairsInCharset(bytes: Buffer, charset: string): Generator<[string, string]> {
  const decode = fieldDecoder(charset);
  for (const pair of bytes.toString("latin1").split("&")) {
    if (pair === "") continue;
    const [name = ""] = pair.split("=", 1);
    yield [decode(unescapeBytes(name)), decode(unescapeBytes(pair.slice(name.length + 1)))];
  }
}

/** Parses a query string, without its question mark. Returns undefined if it has too many fields. */
export function parseQuery(text: string): JsonObject | undefined {
  if (text.split("&", MAX_FORM_FIELDS + 1).length > MAX_FORM_FIELDS) return undefined;
  return toObject(new URLSearchParams(text));
}

/** Parses a URL-encoded form, in the charset that one of its fields or else its content type names. */
export function parseForm(bytes: Buffer, contentType: string): JsonObject | undefined {
  const fields = parseQuery(decodeText(bytes, contentType));
  if (!fields || detectEncoding(bytes)) return fields;
  const named = CHARSET_FIELDS.map((name) => fields[name]).find(isKnownCharset);
  const charset = named ?? charsetOf(contentType);
  return charset === undefined || isUtf8Name(charset) ? fields : toObject(pairsInCharset(bytes, charset));
}

interface Part {
  name: string;
  filename: string | undefined;
  contentType: string;
  /** The part's content, with one character for each byte. */
  content: string;
}

/**
 * Returns the parts that have a name. The parser refuses a whole form if one name or file name is not UTF-8, so it is
 * given each byte as a character of its own. It throws if the form is malformed or has too many parts.
 */
function partsOf(bytes: Buffer, boundary: string): Part[] {
  // Any text before the first boundary is a preamble, which the parser does not expect.
  const message = Buffer.from(bytes.toString("latin1", Math.max(0, bytes.indexOf(`--${boundary}`))));
  const limits = { maxParts: MAX_FORM_FIELDS, maxFileSize: Infinity, maxTotalSize: Infinity };
  return [...parseMultipart(message, { boundary, ...limits })].flatMap(({ name, filename, headers, text }) => {
    if (name === undefined) return [];
    const contentType = headers["content-type"] ?? "";
    return { name: decodeHeader(name), filename: filename && decodeHeader(filename), contentType, content: text };
  });
}

/**
 * Parses a multipart form. A file becomes `{ filename, contentType, size }`, without its content. Returns undefined if
 * the body is malformed or has too many parts.
 */
export function parseMultipartForm(bytes: Buffer, formType: string): JsonObject | undefined {
  const [, quoted, bare] = /;\s*boundary=(?:"([^"]{1,200})"|([^\s;"]{1,200}))/i.exec(formType) ?? [];
  const boundary = quoted ?? bare;
  if (boundary === undefined) return undefined;
  let parts: Part[];
  try {
    parts = partsOf(bytes, boundary);
  } catch {
    return undefined;
  }
  const contentOf = (name: string) => parts.find((part) => part.name === name)?.content;
  const decode = fieldDecoder(CHARSET_FIELDS.map(contentOf).find(isKnownCharset) ?? charsetOf(formType));
  // SendGrid's Inbound Parse names a charset for each field, as JSON in this one.
  const charsets = parseJson(contentOf("charsets") ?? "");

  function valueOf({ name, filename, contentType, content }: Part): Json {
    if (filename !== undefined) return { filename, contentType, size: content.length };
    const value = Buffer.from(content, "latin1");
    if (charsetOf(contentType)) return decodeText(value, contentType);
    const charset = isJsonObject(charsets) ? charsets[name] : undefined;
    return isKnownCharset(charset) ? fieldDecoder(charset)(value) : decode(value);
  }
  return toObject(parts.map((part) => [part.name, valueOf(part)]));
}
