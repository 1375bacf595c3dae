import type { JsonObject } from "@/lib/base/json";
import type { HeaderMap, Payload } from "@/lib/base/payload";
import type { ShipmentReport } from "@/lib/domain/shipments";

/** A request as the vendor made it, with its body inflated. */
export interface InboundRequest {
  method: string;
  /** The public URL that the vendor called, with any extra path and query. */
  url: string;
  headers: HeaderMap;
  payload: Payload;
  /** Time checks are made against this, so a kept request can be verified again as of its arrival. */
  receivedAt: Date;
}

/** One of a connection's secrets. Never empty. */
export interface Key {
  id: string;
  secret: string;
  /** Which requests the secret is for, where a request names its key. Null matches any. */
  label: string | null;
}

export type SignatureFailure = "signature_missing" | "signature_invalid" | "timestamp_out_of_range";

export type SignatureResult =
  | {
      ok: true;
      keyId: string;
      /** How it was verified, in a few words for the event's page. */
      method: string;
      /** The form of the body that the signature covers: its own bytes, or their re-serialisation. */
      signedBody: Buffer;
    }
  | {
      ok: false;
      reason: SignatureFailure;
      /** Arrival less the request's own time, when the signature is right and the time is not. */
      skewSeconds?: number;
    };

/** Two requests of one connection are the same event when their keys and their fingerprints are equal. */
export interface DedupKey {
  key: string | Buffer;
  /** Compared only with that of the latest event that has the same key. */
  fingerprint?: string | Buffer;
  /** Without it, the rule holds for as long as the event is kept. */
  withinSeconds?: number;
}

export interface EventDescription {
  /** As the vendor spells it, or `unknown`. The receiver bounds and escapes it. */
  type: string;
  /** Null when the request is never a repeat. */
  dedup: DedupKey | null;
  /** The vendor waits for the answer's body and acts on it. */
  synchronous: boolean;
}

/** The body of a 200 that the vendor wants in place of ours. */
export interface ProviderResponse {
  contentType: string;
  body: string;
}

export interface SampleRequest {
  headers: HeaderMap;
  body: Buffer;
}

/** What a connection sets about its provider. */
export interface ProviderSettings {
  /** Null takes the provider's default, and 0 turns the time check off. */
  toleranceSeconds: number | null;
  /** Settings of this provider's own, such as `custom`'s scheme or Duty Pro's field names. */
  options: JsonObject;
}

/** The behaviour of a provider under one connection's settings. No method throws, whatever the request holds. */
export interface ConfiguredProvider {
  verify(request: InboundRequest, keys: readonly Key[]): SignatureResult;
  /** `signedBody` is the verdict's, or the body's own bytes where no signature was checked. */
  describe(request: InboundRequest, signedBody: Buffer): EventDescription;
  /** A reachability test that gets 200 even unsigned, and is no event. */
  isProbe(request: InboundRequest): boolean;
  /** The answer to a challenge, which is no event. Undefined for any other request. */
  handshake(request: InboundRequest): ProviderResponse | undefined;
  /** The answer to every stored request, where the vendor cannot take ours. */
  response: ProviderResponse | undefined;
  /** Whether the vendor may send Basic auth or a token instead of a signature. */
  acceptsCredentialsAlone: boolean;
  shipments(event: { type: string; payload: Payload; receivedAt: Date }): ShipmentReport[];
  /** A made-up event that is different on every call, signed as the vendor would. Unsigned without a key. */
  sample(input: { type?: string; key: Key | null; url: string; now: Date }): SampleRequest;
}
