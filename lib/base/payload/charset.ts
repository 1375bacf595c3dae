const UTF8 = new TextDecoder();

/** An XML declaration has at most a few blank lines before it, and ends well within this. */
const XML_DECLARATION_BYTES = 200;

/** Returns the encoding that the first bytes reveal, usually through a byte-order mark (BOM). */
export function detectEncoding(bytes: Uint8Array): string | undefined {
  const [first, second, third, fourth] = bytes;
  if (first === 0xef && second === 0xbb && third === 0xbf) return "utf-8";
  if (first === 0xff && second === 0xfe) return "utf-16le";
  if (first === 0xfe && second === 0xff) return "utf-16be";
  // JSON and XML start with `{`, `[` or `<`, so UTF-16 without a BOM can be recognised by the position of the zero byte.
  if (fourth === undefined) return undefined;
  const opensDocument = (byte: number | undefined) => byte === 0x7b || byte === 0x5b || byte === 0x3c;
  if (opensDocument(first) && second === 0) return "utf-16le";
  if (first === 0 && opensDocument(second)) return "utf-16be";
  return undefined;
}

export const charsetOf = (contentType: string): string | undefined => /charset="?([\w.:-]+)/i.exec(contentType)?.[1];

/** Returns the `encoding` of an XML declaration. One that can be read as ASCII is not in UTF-16, whatever it says. */
function xmlEncoding(bytes: Uint8Array): string | undefined {
  const start = bytes.subarray(0, XML_DECLARATION_BYTES);
  if (start.find((byte) => byte > 0x20) !== 0x3c) return undefined;
  const encoding = /^\s*<\?xml[^>]*?\sencoding\s*=\s*["']([\w.:-]+)/.exec(UTF8.decode(start))?.[1];
  return encoding && !/^utf-?16/i.test(encoding) ? encoding : undefined;
}

export function isKnownCharset(name: unknown): name is string {
  try {
    return typeof name === "string" && Boolean(new TextDecoder(name));
  } catch {
    return false;
  }
}

/** Returns a function that decodes bytes in this charset, or in UTF-8 if the charset is missing or unknown. */
export function decoderFor(charset: string | undefined): (bytes: Uint8Array) => string {
  try {
    const decoder = charset === undefined ? UTF8 : new TextDecoder(charset);
    // Without `stream`, Node 20 decodes windows-1252 as Latin-1, which turns the euro sign and curly quotes into control
    // characters.
    const stream = decoder.encoding === "windows-1252";
    return (bytes) => decoder.decode(bytes, { stream });
  } catch {
    return (bytes) => UTF8.decode(bytes);
  }
}

/** Decodes a body as `Payload.text` describes. */
export function decodeText(bytes: Uint8Array, contentType: string): string {
  return decoderFor(detectEncoding(bytes) ?? charsetOf(contentType) ?? xmlEncoding(bytes))(bytes);
}

const STRICT_UTF8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

/**
 * Returns the text if the bytes are valid UTF-8 with at least one character beyond ASCII. Text in another charset
 * almost never is, so this recognises UTF-8 that is labelled as something else.
 */
export function unmistakableUtf8(bytes: Uint8Array): string | undefined {
  try {
    const text = STRICT_UTF8.decode(bytes);
    return text.length < bytes.length ? text : undefined;
  } catch {
    return undefined;
  }
}

/** HTTP libraries read a header as Latin-1, one character for each byte. This decodes a value that was sent in UTF-8. */
export function decodeHeader(value: string): string {
  if (!/[\x80-\xff]/.test(value) || /[^\0-\xff]/.test(value)) return value;
  return unmistakableUtf8(Buffer.from(value, "latin1")) ?? value;
}

export const decodeHeaders = (headers: Record<string, string>): Record<string, string> =>
  Object.fromEntries(Object.entries(headers).map(([name, value]) => [name, decodeHeader(value)]));
