import type { JsonObject } from "@/lib/base/json";
import type { HeaderMap, Payload } from "@/lib/base/payload";
import type { ShipmentReport } from "@/lib/domain/shipments";

/** A request as the vendor sent it, with its body decompressed. */
export interface InboundRequest {
  method: string;
  /** The public URL that the vendor called, with any extra path and query. */
  url: string;
  headers: HeaderMap;
  payload: Payload;
  /** Timestamps are checked against this, so that a stored request can be verified later as of its arrival. */
  receivedAt: Date;
}

/** One of a connection's secrets. The secret is never empty. */
export interface Key {
  id: string;
  secret: string;
  /** For vendors whose requests say which secret signed them: this secret's identifier. Null matches any request. */
  label: string | null;
}

export type SignatureFailure = "signature_missing" | "signature_invalid" | "timestamp_out_of_range";

export type SignatureResult =
  | {
      ok: true;
      keyId: string;
      /** A few words on how the request was verified, for the event's page. */
      method: string;
      /** The form of the body that the signature covers: its own bytes, or their re-serialisation. */
      signedBody: Buffer;
    }
  | {
      ok: false;
      reason: SignatureFailure;
      /**
       * The time of arrival minus the request's timestamp. It is set when the signature is valid but the timestamp is
       * out of range.
       */
      skewSeconds?: number;
    };

/** Two requests of one connection are the same event when their keys and their fingerprints are equal. */
export interface DedupKey {
  key: string | Buffer;
  /** If present, it is compared only with the fingerprint of the latest event that has the same key. */
  fingerprint?: string | Buffer;
  /** The deduplication window. Without one, the key matches for as long as the event is stored. */
  withinSeconds?: number;
}

export interface EventDescription {
  /** The event type as the vendor spells it, or `unknown`. The caller must truncate and escape it. */
  type: string;
  /** Null if the request is never a duplicate. */
  dedup: DedupKey | null;
  /** True if the vendor waits for the response body and acts on it. */
  synchronous: boolean;
}

/** The body of a 200 response that the vendor requires instead of Hookyard's usual one. */
export interface ProviderResponse {
  contentType: string;
  body: string;
}

export interface SampleRequest {
  headers: HeaderMap;
  body: Buffer;
}

/** The settings of a connection that affect how its provider behaves. */
export interface ProviderSettings {
  /** Null uses the provider's default, and 0 turns the timestamp check off. */
  toleranceSeconds: number | null;
  /** Settings that only this provider has, such as `custom`'s scheme or Duty Pro's field names. */
  options: JsonObject;
}

/** The behaviour of a provider under one connection's settings. No method throws, whatever the request holds. */
export interface ConfiguredProvider {
  verify(request: InboundRequest, keys: readonly Key[]): SignatureResult;
  /** `signedBody` comes from the result of `verify`, or is the raw body if no signature was checked. */
  describe(request: InboundRequest, signedBody: Buffer): EventDescription;
  /** Whether the request only tests that the URL is reachable. A probe gets 200 even unsigned, and is not an event. */
  isProbe(request: InboundRequest): boolean;
  /** Returns the response to a verification challenge, which is not an event, or undefined for any other request. */
  handshake(request: InboundRequest): ProviderResponse | undefined;
  /** The response to every stored request, for a vendor that does not accept Hookyard's usual one. */
  response: ProviderResponse | undefined;
  /** Whether the vendor may send Basic auth or a token instead of a signature. */
  acceptsCredentialsAlone: boolean;
  shipments(event: { type: string; payload: Payload; receivedAt: Date }): ShipmentReport[];
  /**
   * Builds a test event that differs on every call. It is signed as the vendor would sign it, or unsigned if `key` is
   * null.
   */
  sample(input: { type?: string; key: Key | null; url: string; now: Date }): SampleRequest;
}
