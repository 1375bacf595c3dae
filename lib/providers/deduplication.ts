import { textAt } from "@/lib/base/json";
import { headerOf } from "./headers";
import type { DedupKey, InboundRequest } from "./types";

export const ONE_HOUR = 3600;

/** How a provider recognises a duplicate, such as a vendor's retry of an event that is already stored. */
export interface DeduplicationRule {
  /** Tells users when two requests count as the same event. */
  summary: string;
  /** Returns the request's deduplication key, or null if the request is never a duplicate. */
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

/**
 * Builds a rule from a function that reads the key. If `read` finds none, the rule matches the same signed bytes within
 * an hour. A request without a body has its content in its URL, so that must be the same too.
 */
export function keyedBy(
  summary: string,
  read: (request: InboundRequest, signedBody: Buffer) => DedupKey | undefined,
): DeduplicationRule {
  return {
    summary,
    of(request, signedBody) {
      const dedup: DedupKey = read(request, signedBody) ?? {
        key: signedBody,
        withinSeconds: ONE_HOUR,
        ...(request.payload.bytes.length === 0 && { alsoSame: ["method", "path"] }),
      };
      // All invalid bytes decode to U+FFFD, so different events could share a key that contains it.
      const ambiguous = typeof dedup.key === "string" && dedup.key.includes("\ufffd");
      return ambiguous ? { ...dedup, key: signedBody } : dedup;
    },
  };
}

/**
 * Joins the parts into one key, or returns undefined if a part is missing. JSON keeps the parts separate, and escapes
 * lone surrogates, which UTF-8 would all turn into U+FFFD. The leading `=` keeps the key from equalling a JSON body
 * that is itself used as a key.
 */
export function keyOf(...parts: (string | undefined)[]): DedupKey | undefined {
  return parts.includes(undefined) ? undefined : { key: `=${JSON.stringify(parts)}` };
}

export function sameFields(...paths: string[]): DeduplicationRule {
  const names = new Intl.ListFormat("en-GB").format(paths.map((path) => `\`${path}\``));
  return keyedBy(`The body's ${names} ${paths.length > 1 ? "are" : "is"} the same.`, ({ payload }) =>
    keyOf(...paths.map((path) => textAt(payload.value, path))),
  );
}

/**
 * Returns the key for an id that the signature does not cover. Such an id says little, so the bytes must match too. A
 * request without a body has its content in its URL.
 */
export function unsignedIdKey(id: string | undefined, { payload }: InboundRequest): DedupKey | undefined {
  const key = keyOf(id);
  return key && { ...key, alsoSame: payload.bytes.length > 0 ? ["body"] : ["body", "path"] };
}

/** Deduplicates by the first of these headers that has a value. The summary mentions only the first name. */
export function sameUnsignedHeader(...names: string[]): DeduplicationRule {
  return keyedBy(
    `The \`${names[0]}\` header and the body are the same. That header is not signed, so this catches the sender's retries but not a replay attack.`,
    (request) => unsignedIdKey(headerOf(request.headers, ...names), request),
  );
}

/**
 * Returns the key for a sender that gives no id. It may well send the same body for two events, so a request matches
 * only an exact copy that is the connection's latest event.
 */
export const latestCopyKey = (signedBody: Buffer): DedupKey => ({
  key: signedBody,
  withinSeconds: ONE_HOUR,
  alsoSame: ["method", "path", "type"],
  latestOnly: true,
});

/** Applies `rule` to every event type except `exempt`, whose events are never duplicates. */
export function neverFor(exempt: string, rule: DeduplicationRule): DeduplicationRule {
  return {
    summary: `${rule.summary} A \`${exempt}\` is never a duplicate.`,
    of: (request, signedBody, type) => (type === exempt ? null : rule.of(request, signedBody, type)),
  };
}
