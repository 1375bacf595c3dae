import { createHash, createHmac } from "node:crypto";
import { setImmediate } from "node:timers/promises";
import { KIB, MIB } from "@/lib/base/limits";
import { configureProvider, PROVIDERS, providersSignedWith } from "..";
import { BODY_FORMS, customOptions, type CustomOptions } from "../custom-options";
import { includesDigest } from "../schemes/encoding";
import { KEY_FORMATS, keyBytes, spellingsOf, type KeyFormat } from "../schemes/keys";
import { fillTemplate, parseTemplate } from "../schemes/template";
import { FIVE_MINUTES } from "../schemes/timestamp";
import type { InboundRequest, Key } from "../types";
import { offeredSignatures, type OfferedSignature } from "./signatures";
import { signedTexts, type SignedText } from "./signed-texts";

export { likelyLabels } from "./labels";

// Works out how a sender signs, from one request and the secret, by trying the simplest schemes first until one gives
// the signature that the request has.

/** The bound on one search. Each try counts its body and `TRY_OVERHEAD_BYTES`, so there are at most 100,000 tries. */
const BUDGET_BYTES = 400 * MIB;
const TRY_OVERHEAD_BYTES = 4 * KIB;
/** The search lets other requests be served after hashing this much. */
const SLICE_BYTES = MIB;
/** How many placeholders a signed text may have beside the body. */
const MAX_PLACEHOLDERS = 3;
/** Re-serialising a larger body in several ways would hold up other requests. */
const MAX_RESERIALISED_BYTES = 256 * KIB;

export type SchemeOptions = Omit<
  CustomOptions,
  `${"type" | "id"}${"Path" | "Header"}` | `${"challenge" | "response"}${string}`
>;

export type Discovery =
  | { outcome: "found"; options: SchemeOptions }
  /** `no_signature`: no header looks like one. `no_match`: every scheme was tried. `gave_up`: the bound was reached. */
  | { outcome: "no_signature" | "no_match" | "gave_up" };

interface Guess {
  offered: OfferedSignature;
  text: SignedText;
  bodyForm: CustomOptions["bodyForm"];
  body: Buffer;
  keyFormat: KeyFormat;
  secret: Buffer;
}

/** Keeps the first of the entries that have the same bytes. */
function distinct<Name>(entries: [Name, Buffer | undefined][]): [Name, Buffer][] {
  const kept: [Name, Buffer][] = [];
  for (const [name, bytes] of entries) {
    if (bytes && !kept.some(([, other]) => other.equals(bytes))) kept.push([name, bytes]);
  }
  return kept;
}

function* guesses(request: InboundRequest, signatures: OfferedSignature[], keys: readonly Key[]): Generator<Guess> {
  const { payload } = request;
  const forms = Object.keys(BODY_FORMS) as Guess["bodyForm"][];
  const bodies = distinct(
    forms.map((form) => [
      form,
      form === "raw" || payload.bytes.length <= MAX_RESERIALISED_BYTES ? BODY_FORMS[form].of(payload) : undefined,
    ]),
  );
  const secrets = distinct(
    keys
      .flatMap(spellingsOf)
      .flatMap((key) => KEY_FORMATS.map((format): [KeyFormat, Buffer | undefined] => [format, keyBytes(key, format)])),
  );
  for (let count = 0; count <= MAX_PLACEHOLDERS; count++) {
    for (const [bodyForm, body] of bodies) {
      for (const offered of signatures) {
        for (const text of signedTexts(request, offered, count)) {
          for (const [keyFormat, secret] of secrets) yield { offered, text, bodyForm, body, keyFormat, secret };
        }
      }
    }
  }
}

function matches(request: InboundRequest, { offered, text, body, secret }: Guess): boolean {
  const pieces = fillTemplate(parseTemplate(text.template), request, { body, secret, timestamp: text.timestamp?.text });
  const { hash } = offered.layout;
  const digest = text.template.includes("{secret}") ? createHash(hash) : createHmac(hash, secret);
  for (const piece of pieces ?? []) digest.update(piece);
  return pieces !== undefined && includesDigest([offered.digest], digest.digest());
}

function optionsOf({ offered, text: { template, timestamp }, bodyForm, keyFormat }: Guess): SchemeOptions {
  return {
    ...offered.layout,
    keyFormat,
    bodyForm,
    signedText: template.replaceAll("\n", "\\n"),
    timestampSource: timestamp?.timestampSource ?? "none",
    timestampName: timestamp?.timestampName ?? "",
    timestampUnit: timestamp?.timestampUnit ?? "seconds",
    // A sender whose time was already old, or is the event's own, would have its retries rejected by a time check.
    toleranceSeconds:
      timestamp && (Math.abs(timestamp.skewSeconds) > FIVE_MINUTES || timestamp.timestampSource === "body")
        ? 0
        : FIVE_MINUTES,
  };
}

/** The search's own hashing only finds a candidate. The `custom` provider must then verify the request with it. */
const verifies = (request: InboundRequest, keys: readonly Key[], options: SchemeOptions): boolean =>
  customOptions.safeParse(options).success &&
  configureProvider("custom", { options, toleranceSeconds: null }).verify(request, keys).ok;

/** Returns the `custom` options under which one of the keys verifies the request. No signature is ever returned. */
export async function discoverScheme(
  request: InboundRequest,
  keys: readonly Key[],
  budgetBytes = BUDGET_BYTES,
): Promise<Discovery> {
  const signatures = offeredSignatures(request.headers);
  if (signatures.length === 0) return { outcome: "no_signature" };
  let usedBytes = 0;
  let pauseAt = SLICE_BYTES;
  for (const guess of guesses(request, signatures, keys)) {
    usedBytes += guess.body.length + TRY_OVERHEAD_BYTES;
    if (usedBytes > budgetBytes) return { outcome: "gave_up" };
    if (matches(request, guess) && verifies(request, keys, optionsOf(guess))) {
      return { outcome: "found", options: optionsOf(guess) };
    }
    if (usedBytes < pauseAt) continue;
    await setImmediate();
    pauseAt = usedBytes + SLICE_BYTES;
  }
  return { outcome: "no_match" };
}

/**
 * Returns the ids of the built-in providers that verify the request with one of the keys. Some of them use schemes that
 * `custom` cannot express, such as a JWT or a signature inside the body.
 */
export async function providersThatVerify(request: InboundRequest, keys: readonly Key[]): Promise<string[]> {
  if (request.payload.bytes.length > MAX_RESERIALISED_BYTES) return [];
  const withHeader = providersSignedWith(request.headers);
  const found: string[] = [];
  for (const { id, scheme } of PROVIDERS) {
    const mayBeInBody = scheme.signBody !== undefined;
    const couldApply =
      withHeader.includes(id) || mayBeInBody || scheme.headers.every((name) => name === "authorization");
    if (id === "custom" || !couldApply) continue;
    const result = configureProvider(id, { options: {}, toleranceSeconds: 0 }).verify(request, keys);
    if (result.ok && result.keyId !== null) found.push(id);
    await setImmediate();
  }
  return found;
}
