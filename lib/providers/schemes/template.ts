import { headerOf } from "../headers";
import type { InboundRequest } from "../types";

const PLACEHOLDER = /\{(body|timestamp|method|url|secret|header:[\w.!#$%&'*+^`|~-]+)\}/;
const HEADER = "header:";

/** A template such as `{timestamp}.{body}`, split into literal bytes (Buffers) and placeholder names (strings). */
type Template = (Buffer | string)[];

export function parseTemplate(text: string): Template {
  return text
    .split(PLACEHOLDER)
    .flatMap((piece, index): Template => (index % 2 === 1 ? [piece] : piece === "" ? [] : [Buffer.from(piece)]));
}

/** Returns the first thing in braces that is not a known placeholder, and so is most likely a misspelt one. */
export const unknownPlaceholder = (text: string): string | undefined =>
  text.match(/\{[^{}"]*\}/g)?.find((piece) => !PLACEHOLDER.test(piece));

export const headersIn = (template: Template): string[] =>
  template.flatMap((piece) =>
    typeof piece === "string" && piece.startsWith(HEADER) ? piece.slice(HEADER.length).toLowerCase() : [],
  );

/** Node reads each byte of a header as one character, so Latin-1 gives back the bytes that were signed. */
const wireBytes = (value: string | undefined) => (value === undefined ? undefined : Buffer.from(value, "latin1"));

export interface Filling {
  body: Buffer;
  secret: Buffer;
  timestamp: string | undefined;
}

function valueOf(name: string, request: InboundRequest, filling: Filling): Buffer | undefined {
  if (name === "body" || name === "secret") return filling[name];
  if (name === "method" || name === "url") return Buffer.from(request[name]);
  return wireBytes(name === "timestamp" ? filling.timestamp : headerOf(request.headers, name.slice(HEADER.length)));
}

/**
 * Returns the signed text in pieces, so that the body is never copied, or undefined if the request lacks a value that
 * the template needs.
 */
export function fillTemplate(template: Template, request: InboundRequest, filling: Filling): Buffer[] | undefined {
  const pieces = template.map((piece) => (typeof piece === "string" ? valueOf(piece, request, filling) : piece));
  return pieces.every((piece) => piece !== undefined) ? pieces : undefined;
}
