import type { KeyObject, X509Certificate } from "node:crypto";
import type { JsonObject } from "@/lib/base/json";
import type { HeaderMap, Payload } from "@/lib/base/payload";
import type { RejectionReason } from "@/lib/domain/enums";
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
  /** The public keys that were fetched for this request, after a verification that returned `keyToFetch`. */
  vendorKeys?: readonly VendorKey[];
}

/** A public key that a vendor publishes. */
export interface VendorKey {
  id: string | null;
  publicKey: KeyObject;
  certificate?: X509Certificate;
}

/** Where a vendor's public key is. The URL has been checked to be the vendor's own. */
export interface KeyLocation {
  url: string;
  /** Which key of a key set signed the request. */
  keyId?: string;
}

/** One of a connection's secrets. The secret is never empty. */
export interface Key {
  id: string;
  secret: string;
  /** For vendors whose requests say which secret signed them: this secret's identifier. Null matches any request. */
  label: string | null;
  /** Signs a sample for a vendor that uses a key pair. A connection never has one: it is for whoever plays the vendor. */
  privateKey?: KeyObject;
}

export type SignatureFailure = "signature_missing" | "signature_invalid" | "timestamp_out_of_range";

export type SignatureResult =
  | {
      ok: true;
      /** The secret that passed. Null if the vendor's public key did so without one. */
      keyId: string | null;
      /** A few words on how the request was verified, for the event's page. */
      method: string;
      /** The form of the body that the signature covers: its own bytes, or their re-serialisation. */
      signedBody: Buffer;
      /** A proof that would fit any body, and so must be accepted with one body only. */
      singleUse?: string;
    }
  | {
      ok: false;
      reason: SignatureFailure;
      /**
       * The time of arrival minus the request's timestamp. It is set when the signature is valid but the timestamp is
       * out of range.
       */
      skewSeconds?: number;
      /** Set if nothing is decided yet: fetch this key, and verify again with `vendorKeys`. */
      keyToFetch?: KeyLocation;
      /** True if the signature's header holds nothing that has the form of a signature. */
      malformed?: boolean;
    };

export type RequestPart = "method" | "path" | "type" | "body";

/** What a request must meet, besides having an event's key, to be its duplicate. */
export interface DedupConditions {
  /** The deduplication window. Without one, the key matches for as long as the event is stored. */
  withinSeconds?: number;
  /**
   * These parts must equal the event's. They are compared with the stored event and are not in the key, so a rule can
   * gain some while the keys in the database go on matching.
   */
  alsoSame?: RequestPart[];
  /** If true, the connection must have had no other event in between. */
  latestOnly?: boolean;
}

/** Two requests of one connection are the same event when their keys and their fingerprints are equal. */
export interface DedupKey extends DedupConditions {
  key: string | Buffer;
  /** If present, it is compared only with the fingerprint of the latest event that has the same key. */
  fingerprint?: string | Buffer;
}

/** What is known of a GET request, and of its connection, when deciding whether it is an event or a probe. */
export interface GetRequest {
  headers: HeaderMap;
  /** True if the URL has a query parameter other than a token. */
  hasQuery: boolean;
  /** True if the connection requires Basic auth or a token. */
  requiresCredentials: boolean;
  /** True if the connection accepts requests without a signature. */
  unsigned: boolean;
}

export interface EventDescription {
  /** The event type as the vendor spells it, or `unknown`. The caller must truncate and escape it. */
  type: string;
  /** Null if the request is never a duplicate. */
  dedup: DedupKey | null;
  /** True if the vendor waits for the response body and acts on it. */
  synchronous: boolean;
  /** True if the event comes from the vendor's test mode or sandbox. */
  testMode: boolean;
}

/** A response that the vendor requires instead of Hookyard's usual one. */
export interface ProviderResponse {
  /** The default is 200. */
  status?: number;
  contentType: string;
  headers?: HeaderMap;
  body: string;
}

/** The response to a request with which a vendor checks a URL. It is shown on the connection's page, and is no event. */
export interface Handshake extends ProviderResponse {
  /** True if the vendor does not sign it. Any other handshake must pass verification first. */
  unsigned?: boolean;
  /** True if a signed handshake also gets its response while the connection has no secret to verify it with. */
  evenWithoutSecret?: boolean;
  /** True if the vendor sends some with a wrong signature on purpose. Those get a 401, but are not rejections. */
  testsRefusal?: boolean;
  /** True if an event could look the same. If it passes verification it is then also stored, but is not routed. */
  mayBeEvent?: boolean;
  /** A secret that the handshake brings. It is saved only while the user expects one. */
  secret?: string;
  /** A URL of the vendor's own that must be fetched to confirm the subscription. */
  confirmUrl?: string;
  /** Tells the user why the handshake was refused, and what to change. */
  problem?: string;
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
  /** Whether the request has a signature of the provider's shape, valid or not. */
  hasSignature(request: InboundRequest): boolean;
  /** The methods that carry events, apart from GET. */
  methods: readonly string[];
  /** Whether a GET request carries an event. Any other is a probe or a handshake. */
  isEventGet(request: GetRequest): boolean;
  /**
   * `signedBody` comes from the result of `verify`, or is the raw body if no signature was checked. The type is shown
   * and forwarded, so it is read from `redacted`: the same request without its credentials.
   */
  describe(request: InboundRequest, signedBody: Buffer, redacted?: InboundRequest): EventDescription;
  /** Whether the request only tests that the URL is reachable. A probe gets 200 even unsigned, and is not an event. */
  isProbe(request: InboundRequest): boolean;
  /**
   * Returns the response to a handshake, or undefined for any other request. `keys` is needed only where the response
   * is made with the secret that signed the request.
   */
  handshake(request: InboundRequest, keys?: readonly Key[]): Handshake | undefined;
  /** Returns the response to a stored request, for a vendor that does not accept Hookyard's usual one. */
  responseTo(request: InboundRequest): ProviderResponse | undefined;
  /** Returns the response to a rejected request, for a vendor that does not accept Hookyard's usual one. */
  rejectionResponse(reason: RejectionReason): ProviderResponse | undefined;
  /** Whether the secret comes as the password of Basic auth. */
  usesBasicAuth: boolean;
  /** Whether requests can be verified on a connection that has no secret. */
  needsNoSecret: boolean;
  /** Whether the vendor signs with a private key, so that a test event cannot be signed. */
  usesKeyPair: boolean;
  /** The lower-case names of the headers in which the vendor sends a credential. */
  secretHeaders: readonly string[];
  /** Returns the payload with the secrets inside it masked. That is the same object if there are none. */
  withoutSecrets(payload: Payload): Payload;
  /**
   * Splits a batch into one payload for each item, which is the vendor's envelope around that item. `describe` gives
   * each its own type and key. Returns undefined if the request is no batch, is empty, or is too large to split.
   */
  split(payload: Payload): Payload[] | undefined;
  /** Whether the vendor may send Basic auth or a token instead of a signature. */
  acceptsCredentialsAlone: boolean;
  shipments(event: { type: string; payload: Payload; receivedAt: Date }): ShipmentReport[];
  /**
   * Builds a test event that differs on every call. It is signed as the vendor would sign it, or unsigned if `key` is
   * null.
   */
  sample(input: { type?: string; key: Key | null; url: string; now: Date }): SampleRequest;
}
