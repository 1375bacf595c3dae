import { DAY, SECOND, unixSeconds } from "@/lib/base/clock";
import { isJsonObject } from "@/lib/base/json";
import type { CustomOptions } from "../custom-options";
import { readTimestamp, TIME_UNITS } from "../schemes/timestamp";
import type { InboundRequest } from "../types";
import type { OfferedSignature } from "./signatures";

/** A value of the request that reads as a time near its arrival. */
export interface Timestamp extends Pick<CustomOptions, "timestampSource" | "timestampName" | "timestampUnit"> {
  text: string;
  /** The time of arrival minus this time. */
  skewSeconds: number;
}

/** One guess at what the sender signs. */
export interface SignedText {
  template: string;
  timestamp?: Timestamp;
}

const MAX_SKEW_SECONDS = (30 * DAY) / SECOND;
const MAX_TIMESTAMPS = 3;
const MAX_SIGNED_HEADERS = 3;
const MAX_VALUE_LENGTH = 200;

/** What may stand between the parts of a signed text, the commonest first. */
const JOINERS = [".", "", ":", "\n", ",", "|", "/", "-", ";", " "];

export function timestampsIn(request: InboundRequest, { otherParts }: OfferedSignature): Timestamp[] {
  const { value: body } = request.payload;
  const sources = {
    part: otherParts,
    header: Object.entries(request.headers),
    body: isJsonObject(body)
      ? Object.entries(body).filter(([name]) => /^[\w-]*(time|date|_at)[\w-]*$/i.test(name))
      : [],
  };
  const found: Timestamp[] = [];
  for (const timestampSource of ["part", "header", "body"] as const) {
    for (const [timestampName, value] of sources[timestampSource]) {
      const text = typeof value === "object" ? "" : String(value);
      for (const timestampUnit of TIME_UNITS) {
        const skewSeconds = unixSeconds(request.receivedAt) - (readTimestamp(text, timestampUnit) ?? 0);
        if (Math.abs(skewSeconds) > MAX_SKEW_SECONDS) continue;
        found.push({ timestampSource, timestampName, timestampUnit, text, skewSeconds });
        break;
      }
    }
  }
  return found.slice(0, MAX_TIMESTAMPS);
}

/** The headers that senders tend to sign beside the body: ids and nonces. */
function signableHeaders({ headers }: InboundRequest, signatureHeader: string): string[] {
  const isSignable = (name: string) =>
    name !== signatureHeader && /id$|nonce|delivery|token|key$/.test(name) && headers[name]!.length <= MAX_VALUE_LENGTH;
  // Proxies add request ids of their own, so those are tried last.
  const isFromProxy = (name: string) => Number(/request-id|trace|amzn|vercel/.test(name));
  const names = Object.keys(headers).filter(isSignable);
  return names.sort((a, b) => isFromProxy(a) - isFromProxy(b)).slice(0, MAX_SIGNED_HEADERS);
}

function* orders(parts: string[]): Generator<string[]> {
  if (parts.length === 0) yield [];
  for (const [index, first] of parts.entries()) {
    for (const rest of orders(parts.toSpliced(index, 1))) yield [first, ...rest];
  }
}

/** Yields each choice of placeholders that has `count` of them beside the body. */
function* choices(count: number, timestamps: Timestamp[], headers: string[]) {
  for (const timestamp of [...timestamps, undefined]) {
    for (const header of [undefined, ...headers]) {
      for (const others of [[], ["{url}"], ["{secret}"], ["{method}", "{url}"], ["{method}"]]) {
        const parts = [...others, ...(header ? [`{header:${header}}`] : []), ...(timestamp ? ["{timestamp}"] : [])];
        if (parts.length === count) yield { parts: [...parts, "{body}"], timestamp };
      }
    }
  }
}

/** Yields the signed texts with `count` placeholders beside the body, in any order and with any one joiner. */
export function* signedTexts(request: InboundRequest, offered: OfferedSignature, count: number): Generator<SignedText> {
  const { header, signatureKey, prefix } = offered.layout;
  // Slack and Zoom start the text with the version that also labels the signature.
  const version = /^v\d+/.exec(signatureKey || prefix)?.[0];
  for (const { parts, timestamp } of choices(count, timestampsIn(request, offered), signableHeaders(request, header))) {
    for (const order of orders(parts)) {
      const templates = JOINERS.flatMap((joiner) =>
        [order, version ? [version, ...order] : order].map((all) => all.join(joiner)),
      );
      for (const template of new Set(templates)) yield { template, timestamp };
    }
  }
}
