import { textAt } from "@/lib/base/json";
import { Payload, type HeaderMap } from "@/lib/base/payload";
import { headerSafe } from "@/lib/base/text";
import type { ProviderBehaviour } from "./definition";
import { sampleValues } from "./sample-values";
import { reportsOf } from "./shipments";
import type { InboundRequest, ConfiguredProvider } from "./types";

const UNKNOWN_TYPE = "unknown";

function typeOf({ type }: ProviderBehaviour, request: InboundRequest): string {
  return (typeof type === "string" ? textAt(request.payload.value, type) : type(request)) ?? UNKNOWN_TYPE;
}

function sampleOf(behaviour: ProviderBehaviour, { type, key, url, now }: Parameters<ConfiguredProvider["sample"]>[0]) {
  const sample = behaviour.sample(type || (Object.keys(behaviour.events)[0] ?? "test.event"), sampleValues(now));
  const body = Buffer.from(typeof sample.body === "string" ? sample.body : JSON.stringify(sample.body));
  const headers: HeaderMap = { "content-type": "application/json" };
  for (const [name, value] of Object.entries(sample.headers ?? {})) headers[name.toLowerCase()] = headerSafe(value);
  if (!key) return { headers, body };
  const request = {
    method: "POST",
    url,
    headers,
    payload: new Payload(body, headers["content-type"]),
    receivedAt: now,
  };
  return { headers: { ...headers, ...behaviour.scheme.sign(request, key) }, body };
}

export function createConfiguredProvider(
  behaviour: ProviderBehaviour,
  toleranceSeconds: number | null,
): ConfiguredProvider {
  const { scheme, shipments } = behaviour;
  const tolerance = toleranceSeconds ?? scheme.toleranceSeconds ?? 0;
  return {
    verify: (request, keys) => scheme.verify(request, keys, tolerance),
    describe(request, signedBody) {
      const type = typeOf(behaviour, request);
      const synchronous = behaviour.isSynchronous?.(request) ?? false;
      return { type, synchronous, dedup: synchronous ? null : behaviour.deduplication.of(request, signedBody, type) };
    },
    isProbe: (request) => behaviour.isProbe?.(request) ?? false,
    handshake: (request) => behaviour.handshake?.(request),
    response: behaviour.response,
    acceptsCredentialsAlone: behaviour.acceptsCredentialsAlone ?? false,
    shipments: ({ type, payload, receivedAt }) =>
      shipments ? reportsOf(shipments, payload.value, type, receivedAt) : [],
    sample: (input) => sampleOf(behaviour, input),
  };
}
