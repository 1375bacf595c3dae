import { createPublicKey, X509Certificate, type JsonWebKey, type KeyObject } from "node:crypto";
import { isJsonObject, parseJson, textAt, type Json } from "@/lib/base/json";
import type { InboundRequest, Key, KeyLocation, VendorKey } from "../types";

export type PublicKeyType = "rsa" | "ec" | "ed25519";

/** Where a vendor publishes the keys that it signs with. */
export interface KeySource {
  /**
   * Returns where to fetch the key for this request. It must return undefined for any URL that is not the vendor's own,
   * because the request has not been verified yet. `urlMatching` does that check.
   */
  locate(request: InboundRequest): KeyLocation | undefined;
  /** A further check of a fetched certificate, such as of its subject. Its dates are always checked. */
  accepts?(certificate: X509Certificate): boolean;
}

const TYPE_NAMES: Record<PublicKeyType, string> = { rsa: "an RSA", ec: "an ECDSA", ed25519: "an Ed25519" };
const MAX_KEYS_IN_A_DOCUMENT = 50;

/**
 * Returns the URL if it is HTTPS on the default port, without a user name, and its host and its path with the query
 * match these patterns, which must be anchored.
 */
export function urlMatching(text: string | undefined, host: RegExp, pathAndQuery: RegExp): string | undefined {
  if (text === undefined || text.length > 2000 || !URL.canParse(text)) return undefined;
  const url = new URL(text);
  const plain = url.protocol === "https:" && !url.port && !url.username && !url.password;
  const target = url.pathname + url.search;
  return plain && host.test(url.hostname) && pathAndQuery.test(target) ? url.origin + target : undefined;
}

function attempt<T>(parse: () => T): T | undefined {
  try {
    return parse();
  } catch {
    return undefined;
  }
}

/** Reads a public key in PEM, as base64 SPKI without the PEM lines, or as the 32 bytes of an Ed25519 key in hex. */
function parsePublicKey(text: string): KeyObject | undefined {
  if (/^[\da-f]{64}$/i.test(text)) {
    const x = Buffer.from(text, "hex").toString("base64url");
    return attempt(() => createPublicKey({ key: { kty: "OKP", crv: "Ed25519", x }, format: "jwk" }));
  }
  // A one-line form field drops the line breaks of a PEM, and a copy from source code has them escaped.
  const der = Buffer.from(text.replace(/-----[A-Z ]+-----|\\[rn]|\s/g, ""), "base64");
  return (
    attempt(() => createPublicKey({ key: der, format: "der", type: "spki" })) ??
    attempt(() => new X509Certificate(der).publicKey)
  );
}

const parsedKeys = new WeakMap<Key, KeyObject | undefined>();

/** Returns the public key that a connection's secret holds, if it is of this type. */
export function publicKeyOf(key: Key, type: PublicKeyType): KeyObject | undefined {
  if (!parsedKeys.has(key)) parsedKeys.set(key, parsePublicKey(key.secret));
  const publicKey = parsedKeys.get(key);
  return publicKey?.asymmetricKeyType === type ? publicKey : undefined;
}

export function publicKeyProblem(secret: string, type: PublicKeyType): string | undefined {
  if (secret.includes("PRIVATE KEY")) return "This is a private key. Paste the sender's public key instead.";
  if (parsePublicKey(secret)?.asymmetricKeyType === type) return undefined;
  const forms = type === "ed25519" ? "as 64 hex digits or in PEM" : "in PEM or in base64";
  return `The secret must be ${TYPE_NAMES[type]} public key, ${forms}. Copy it again from the sender.`;
}

function fromCertificate(id: string | null, pem: Json): VendorKey[] {
  const certificate = typeof pem === "string" ? attempt(() => new X509Certificate(pem)) : undefined;
  return certificate ? [{ id, publicKey: certificate.publicKey, certificate }] : [];
}

function fromJwk(jwk: Json): VendorKey[] {
  const publicKey = attempt(() => createPublicKey({ key: jwk as JsonWebKey, format: "jwk" }));
  return publicKey ? [{ id: textAt(jwk, "kid") ?? null, publicKey }] : [];
}

/** Reads what a vendor publishes: a JSON Web Key Set, a JSON object of certificates by id, or one PEM certificate. */
export function parseKeyDocument(text: string): VendorKey[] {
  const json = parseJson(text);
  if (!isJsonObject(json)) return fromCertificate(null, text);
  if (Array.isArray(json.keys)) return json.keys.slice(0, MAX_KEYS_IN_A_DOCUMENT).flatMap(fromJwk);
  return Object.entries(json)
    .slice(0, MAX_KEYS_IN_A_DOCUMENT)
    .flatMap(([id, pem]) => fromCertificate(id, pem));
}

/** Returns the fetched keys that may have signed this request. A certificate must be valid when the request arrives. */
export function usableKeys(request: InboundRequest, source: KeySource, { keyId }: KeyLocation): KeyObject[] {
  const { vendorKeys = [], receivedAt } = request;
  const isAcceptable = (certificate: X509Certificate) =>
    new Date(certificate.validFrom) <= receivedAt &&
    receivedAt <= new Date(certificate.validTo) &&
    (source.accepts?.(certificate) ?? true);
  return vendorKeys
    .filter(({ id }) => keyId === undefined || id === null || id === keyId)
    .filter(({ certificate }) => !certificate || isAcceptable(certificate))
    .map(({ publicKey }) => publicKey);
}
