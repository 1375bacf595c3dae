import { textAt, valueAt } from "@/lib/base/json";
import { KIB } from "@/lib/base/limits";
import { Payload, type HeaderMap } from "@/lib/base/payload";
import { headerSafe } from "@/lib/base/text";
import { splitBatch } from "./batch";
import type { ProviderBehaviour } from "./definition";
import { maskFields } from "./json-text";
import { sampleValues } from "./sample-values";
import { spellingsOf } from "./schemes/keys";
import { reportsOf } from "./shipments";
import type { InboundRequest, ConfiguredProvider } from "./types";

const UNKNOWN_TYPE = "unknown";

/** Probes and handshakes are looked for before the signature is checked, so a larger body is not parsed to find one. */
const MAX_UNVERIFIED_BYTES = 64 * KIB;

function typeOf({ type }: ProviderBehaviour, request: InboundRequest): string {
  return (typeof type === "string" ? textAt(request.payload.value, type) : type(request)) ?? UNKNOWN_TYPE;
}

function sampleOf(behaviour: ProviderBehaviour, { type, key, url, now }: Parameters<ConfiguredProvider["sample"]>[0]) {
  const { scheme } = behaviour;
  const sample = behaviour.sample(type || (Object.keys(behaviour.events)[0] ?? "test.event"), sampleValues(now));
  const unsigned = Buffer.from(typeof sample.body === "string" ? sample.body : JSON.stringify(sample.body));
  const headers: HeaderMap = { "content-type": "application/json" };
  for (const [name, value] of Object.entries(sample.headers ?? {})) headers[name.toLowerCase()] = headerSafe(value);
  if (!key) return { headers, body: unsigned };
  const requestWith = (body: Buffer) => ({
    method: "POST",
    url,
    headers,
    payload: new Payload(body, headers["content-type"]),
    receivedAt: now,
  });
  const [signingKey = key] = spellingsOf(key);
  const body = scheme.signBody?.(requestWith(unsigned), signingKey) ?? unsigned;
  return { headers: { ...headers, ...scheme.sign(requestWith(body), signingKey) }, body };
}

export function createConfiguredProvider(
  behaviour: ProviderBehaviour,
  toleranceSeconds: number | null,
): ConfiguredProvider {
  const { scheme, shipments, response, rejectionResponse, batch, secretFields, testMode } = behaviour;
  const tolerance = toleranceSeconds ?? scheme.toleranceSeconds ?? 0;
  const isTestMode = (payload: Payload) =>
    testMode !== undefined && valueAt(payload.value, testMode.path) === testMode.equals;
  return {
    verify: (request, keys) => scheme.verify(request, keys.flatMap(spellingsOf), tolerance),
    hasSignature(request) {
      const result = scheme.verify(request, [], tolerance);
      return result.ok || (result.reason !== "signature_missing" && !result.malformed);
    },
    methods: behaviour.methods ?? ["POST"],
    isEventGet: (request) => behaviour.isEventGet?.(request) ?? false,
    describe(request, signedBody, redacted = request) {
      const type = typeOf(behaviour, redacted);
      const synchronous = behaviour.isSynchronous?.(request) ?? false;
      const dedup = synchronous ? null : behaviour.deduplication.of(request, signedBody, type);
      return { type, synchronous, dedup, testMode: isTestMode(request.payload) };
    },
    isProbe: (request) =>
      request.payload.bytes.length <= MAX_UNVERIFIED_BYTES && (behaviour.isProbe?.(request) ?? false),
    handshake(request, keys = []) {
      if (request.payload.bytes.length > MAX_UNVERIFIED_BYTES) return undefined;
      const handshake = behaviour.handshake?.(request);
      if (!handshake || handshake.unsigned) return handshake;
      const signer = keys.flatMap(spellingsOf).find((key) => scheme.verify(request, [key], tolerance).ok);
      return signer ? behaviour.handshake?.(request, signer.secret) : handshake;
    },
    responseTo: (request) => (typeof response === "function" ? response(request) : response),
    rejectionResponse: (reason) =>
      typeof rejectionResponse === "function" ? rejectionResponse(reason) : rejectionResponse,
    usesBasicAuth: scheme.usesBasicAuth ?? false,
    acceptsCredentialsAlone: behaviour.acceptsCredentialsAlone ?? false,
    needsNoSecret: scheme.needsNoSecret ?? false,
    usesKeyPair: scheme.publicKey !== undefined,
    secretHeaders: scheme.secretHeaders ?? [],
    withoutSecrets: (payload) => (secretFields ? maskFields(payload, secretFields) : payload),
    split: (payload) => batch && splitBatch(payload, batch),
    shipments({ type, payload, receivedAt }) {
      const reports = shipments ? reportsOf(shipments, payload.value, type, receivedAt) : [];
      return isTestMode(payload) ? reports.map((report) => ({ ...report, testMode: true })) : reports;
    },
    sample: (input) => sampleOf(behaviour, input),
  };
}
