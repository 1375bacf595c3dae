import type { Json } from "@/lib/base/json";
import { sameSecret } from "@/lib/crypto/tokens";
import { basicPair, headerOf, queryParameter } from "../headers";
import type { InboundRequest, Key } from "../types";
import { refused, type Scheme } from "./scheme";

interface TokenSpec extends Pick<Scheme, "summary" | "headers" | "usesBasicAuth" | "sign" | "signBody"> {
  /** Where the token is, in a few words for the event's page. */
  place: string;
  /** Returns the tokens that the request carries, all of which must be right. Each is a list of its possible readings. */
  read(request: InboundRequest): string[][];
}

function tokenScheme({ place, read, ...facts }: TokenSpec): Scheme {
  return {
    ...facts,
    toleranceSeconds: null,
    leavesBodyUnsigned: true,
    secretHeaders: facts.headers,
    verify(request, keys) {
      const tokens = read(request);
      if (tokens.length === 0) return refused("signature_missing");
      let matched: Key | undefined;
      for (const readings of tokens) {
        matched = keys.find(({ secret }) => secret !== "" && readings.some((token) => sameSecret(token, secret)));
        if (!matched) break;
      }
      if (!matched) return refused("signature_invalid");
      return { ok: true, keyId: matched.id, method: `Token in ${place}`, signedBody: request.payload.bytes };
    },
  };
}

/** The secret itself is sent in a header, after `prefix` (such as "Bearer ") if there is one. */
export const headerToken = (header: string, prefix = ""): Scheme =>
  tokenScheme({
    summary: `\`${header}: ${prefix}<secret>\`. Nothing is signed.`,
    headers: [header.toLowerCase()],
    place: header,
    read({ headers }) {
      const value = headerOf(headers, header);
      if (value === undefined) return [];
      const hasPrefix = value.slice(0, prefix.length).toLowerCase() === prefix.toLowerCase();
      // Node reads each byte of a header as one character.
      return [hasPrefix ? [Buffer.from(value.slice(prefix.length), "latin1").toString()] : []];
    },
    sign: (_request, { secret }) => ({ [header.toLowerCase()]: prefix + Buffer.from(secret).toString("latin1") }),
  });

/** The secret is the password of Basic auth, under any user name. */
export const basicPassword: Scheme = tokenScheme({
  summary: "Basic auth, with any user name and the secret as its password. Nothing is signed.",
  headers: ["authorization"],
  place: "Basic auth",
  usesBasicAuth: true,
  read({ headers }) {
    const value = headerOf(headers, "authorization");
    if (value === undefined) return [];
    const pair = basicPair(value);
    return [[pair.slice(pair.indexOf(":") + 1), pair]];
  },
  sign: (_request, { secret }) => ({ authorization: `Basic ${Buffer.from(`user:${secret}`).toString("base64")}` }),
});

/**
 * The secret is in the URL, as `?token=`, which is the parameter that is always masked. A test event has no URL of its
 * own, so this is for the second place in `orElse`, after a header.
 */
export const queryToken: Scheme = tokenScheme({
  summary: "`?token=<secret>` in the URL. Nothing is signed.",
  headers: [],
  place: "the URL",
  read({ url }) {
    // A "+" is a space in a token that was URL-encoded, and itself in one that was pasted.
    const readings = [url, url.replaceAll("+", "%2B")].flatMap((spelling) => queryParameter(spelling, "token") ?? []);
    return readings.length > 0 ? [readings] : [];
  },
  sign: () => ({}),
});

interface BodyTokenSpec {
  /** The field's name, which the provider must also list in `secretFields`. */
  field: string;
  summary: string;
  /** Returns the value of the field in each place that must have one, with undefined where it is absent. */
  read(body: Json | undefined): (string | undefined)[];
  /** Returns the body with the secret in it, for a test event. */
  write(body: Json | undefined, secret: string): Json;
}

/** The secret itself is sent in the body, once or in each item of a batch. */
export const bodyToken = ({ field, summary, read, write }: BodyTokenSpec): Scheme =>
  tokenScheme({
    summary,
    headers: [],
    place: `the body's ${field}`,
    read({ payload }) {
      const values = [...new Set(read(payload.value))];
      return values.some(Boolean) ? values.map((value) => (value === undefined ? [] : [value])) : [];
    },
    sign: () => ({}),
    signBody: ({ payload }, { secret }) => Buffer.from(JSON.stringify(write(payload.value, secret))),
  });
