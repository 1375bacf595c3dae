import { textAt } from "@/lib/base/json";
import { headerOf } from "./headers";
import type { InboundRequest, DedupKey } from "./types";

export const ONE_HOUR = 3600;

export interface DeduplicationRule {
  /** When two requests are the same event, in words. */
  summary: string;
  of(request: InboundRequest, signedBody: Buffer, type: string): DedupKey | null;
}

export const sameBytes: DeduplicationRule = {
  summary: "The signed bytes are the same.",
  of: (_request, signedBody) => ({ key: signedBody }),
};

export const sameBytesWithinAnHour: DeduplicationRule = {
  summary: "The signed bytes are the same, within an hour.",
  of: (_request, signedBody) => ({ key: signedBody, withinSeconds: ONE_HOUR }),
};

/** A rule that falls back on the same bytes within an hour wherever `read` finds no key. */
export function keyedBy(
  summary: string,
  read: (request: InboundRequest, signedBody: Buffer) => DedupKey | undefined,
): DeduplicationRule {
  return {
    summary,
    of(request, signedBody) {
      const repeat = read(request, signedBody) ?? { key: signedBody, withinSeconds: ONE_HOUR };
      // Bytes that are no text all decode to U+FFFD, so such a key could be shared by different events.
      const blurred = typeof repeat.key === "string" && repeat.key.includes("\ufffd");
      return blurred ? { ...repeat, key: signedBody } : repeat;
    },
  };
}

/** JSON keeps the parts apart and spells out lone surrogates, which UTF-8 would merge. No JSON body opens with `=`. */
export function keyOf(...parts: (string | undefined)[]): DedupKey | undefined {
  return parts.includes(undefined) ? undefined : { key: `=${JSON.stringify(parts)}` };
}

export function sameFields(...paths: string[]): DeduplicationRule {
  const names = new Intl.ListFormat("en-GB").format(paths.map((path) => `\`${path}\``));
  return keyedBy(`The body's ${names} ${paths.length > 1 ? "are" : "is"} the same.`, ({ payload }) =>
    keyOf(...paths.map((path) => textAt(payload.value, path))),
  );
}

/** The first name is the one that the summary gives. */
export function sameUnsignedHeader(...names: string[]): DeduplicationRule {
  return keyedBy(
    `The \`${names[0]}\` header is the same. It is not signed, so this stops the sender's retries but not a replay.`,
    ({ headers }) => keyOf(headerOf(headers, ...names)),
  );
}

export function neverFor(exempt: string, rule: DeduplicationRule): DeduplicationRule {
  return {
    summary: `${rule.summary} A \`${exempt}\` is never a repeat.`,
    of: (request, signedBody, type) => (type === exempt ? null : rule.of(request, signedBody, type)),
  };
}
