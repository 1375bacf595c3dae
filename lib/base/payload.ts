import { parseJson, type Json, type JsonObject } from "./json";
import { MAX_FORM_FIELDS } from "./limits";

/** Header names in lower case. Repeated headers are joined with ", ". */
export type HeaderMap = Record<string, string>;

const UTF8 = new TextDecoder();

/** Returns the encoding that the first bytes reveal, usually through a byte-order mark (BOM). */
function detectEncoding(bytes: Uint8Array): string | undefined {
  const [first, second, third, fourth] = bytes;
  if (first === 0xef && second === 0xbb && third === 0xbf) return "utf-8";
  if (first === 0xff && second === 0xfe) return "utf-16le";
  if (first === 0xfe && second === 0xff) return "utf-16be";
  // JSON starts with `{` or `[`, so UTF-16 without a BOM can be recognised by the position of the zero byte.
  if (fourth === undefined) return undefined;
  if ((first === 0x7b || first === 0x5b) && second === 0) return "utf-16le";
  if (first === 0 && (second === 0x7b || second === 0x5b)) return "utf-16be";
  return undefined;
}

/** Decodes a body as `Payload.text` describes. It also runs in the browser, so it must not use Node's APIs. */
export function decodeText(bytes: Uint8Array, contentType: string): string {
  const encoding = detectEncoding(bytes) ?? /charset="?([\w.:-]+)/i.exec(contentType)?.[1];
  if (encoding === undefined) return UTF8.decode(bytes);
  try {
    const decoder = new TextDecoder(encoding);
    if (decoder.encoding !== "windows-1252") return decoder.decode(bytes);
    // Without `stream`, Node 20 decodes this as Latin-1, which turns the euro sign and curly quotes into control
    // characters.
    return decoder.decode(bytes, { stream: true });
  } catch {
    return UTF8.decode(bytes);
  }
}

function parseForm(text: string): JsonObject | undefined {
  if (text.split("&", MAX_FORM_FIELDS + 1).length > MAX_FORM_FIELDS) return undefined;
  const fields = new Map<string, string[]>();
  for (const [name, value] of new URLSearchParams(text)) {
    const values = fields.get(name);
    if (values) values.push(value);
    else fields.set(name, [value]);
  }
  return Object.fromEntries([...fields].map(([name, values]) => [name, values.length > 1 ? values : values[0]!]));
}

/**
 * A request body with its text, JSON and form views. Each view is computed on first use and cached, and none throws.
 */
export class Payload {
  #text?: string;
  #json?: { value: Json | undefined };
  #form?: JsonObject;

  constructor(
    readonly bytes: Buffer,
    readonly contentType: string = "",
  ) {}

  /** The body decoded by its byte-order mark, else by its declared charset, else as UTF-8. The mark is removed. */
  get text(): string {
    return (this.#text ??= decodeText(this.bytes, this.contentType));
  }

  /** The body as parsed by `parseJson`, whatever the content type says. */
  get json(): Json | undefined {
    return (this.#json ??= { value: parseJson(this.text) }).value;
  }

  /** The fields of a URL-encoded form. A repeated field is a list. */
  get form(): JsonObject | undefined {
    if (!/^\s*application\/x-www-form-urlencoded/i.test(this.contentType)) return undefined;
    return (this.#form ??= parseForm(this.text));
  }

  /**
   * The body parsed as JSON or, failing that, as a form. Dotted paths such as `data.id` are looked up in this value.
   */
  get value(): Json | undefined {
    return this.json !== undefined ? this.json : this.form;
  }
}
