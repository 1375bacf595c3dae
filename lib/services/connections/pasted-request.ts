import { z } from "zod";
import { KIB } from "@/lib/base/limits";
import { Payload, type HeaderMap } from "@/lib/base/payload";
import type { ReceivedRequest } from "@/lib/ingest/request";

const HEADER_LINE = /^([\w!#$%&'*+.^`|~-]+):(.*)$/s;
const REQUEST_LINE = /^[A-Z]+ \S+ HTTP\/[\d.]+$/;

const atMost = (kib: number) => z.string().max(kib * KIB, `must have at most ${kib * KIB} characters`);

function readHeaders(text: string, context: z.RefinementCtx): HeaderMap {
  const headers = new Map<string, string>();
  for (const [index, raw] of text.split("\n").entries()) {
    const line = raw.trim();
    if (line === "" || REQUEST_LINE.test(line)) continue;
    const [, given, value] = HEADER_LINE.exec(line) ?? [];
    if (given === undefined || value === undefined) {
      context.addIssue({ code: "custom", message: `must be lines of "Name: value", and line ${index + 1} is not` });
      break;
    }
    const name = given.toLowerCase();
    // Node presents each byte of a received header as one character (latin1), so a pasted header is converted to match.
    const onWire = Buffer.from(value.trim()).toString("latin1");
    headers.set(name, headers.has(name) ? `${headers.get(name)}, ${onWire}` : onWire);
  }
  return Object.fromEntries(headers);
}

export const pastedInput = z.strictObject({
  headers: atMost(16)
    .regex(/\S/, "must include the signature header")
    .transform(readHeaders)
    .describe("One `Name: value` per line."),
  body: atMost(256),
  url: atMost(8).default("").describe("The URL that was called, for a scheme that signs it."),
});

/**
 * Returns the pasted request once for each way that its body's line breaks may have been sent, because copying and
 * pasting adds, removes and converts them.
 */
export function pastedVariants(
  { headers, body, url }: z.output<typeof pastedInput>,
  receivedAt: Date,
): ReceivedRequest[] {
  const endings = [body, body.trim(), `${body.trim()}\n`];
  const bodies = new Set(endings.flatMap((text) => [text, text.replace(/\r?\n/g, "\r\n")]));
  return [...bodies].map((text) => {
    const payload = new Payload(Buffer.from(text), headers["content-type"]);
    return { method: "POST", url, rest: "", headers, payload, receivedAt, callerAddress: null };
  });
}
