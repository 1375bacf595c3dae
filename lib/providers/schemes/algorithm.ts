import { createHash, createHmac, sign, verify, type KeyObject } from "node:crypto";
import type { InboundRequest, Key, SignatureResult } from "../types";
import { includesDigest } from "./encoding";
import { keyBytes, keyProblem, type KeyDerivation } from "./keys";
import { publicKeyOf, publicKeyProblem, usableKeys, type KeySource, type PublicKeyType } from "./public-keys";
import { refused, type Scheme } from "./scheme";

export const HASHES = ["sha256", "sha1", "sha384", "sha512", "md5"] as const;
export type Hash = (typeof HASHES)[number];

/** The cryptography of a scheme. The default is HMAC-SHA256, with the secret's text as the key. */
export interface AlgorithmSpec {
  hash?: Hash;
  key?: KeyDerivation;
  /** True if the signature is a plain hash of a text that contains the secret, and not an HMAC. */
  plainHash?: boolean;
  /** The vendor signs with a private key of this type. The connection's secret is the public key, unless it is fetched. */
  publicKey?: PublicKeyType;
  /** The vendor's well-known public key, for a connection that has saved none. */
  defaultKey?: string;
  /** Where to fetch the public key. */
  fetchedFrom?: KeySource;
  /** For a fetched key: true if the signed text contains the connection's secret, which then proves the account. */
  signsSecret?: boolean;
}

/** Returns the signed text in pieces, or undefined if the request lacks a part of it. */
export type SignedText = (secret: Buffer) => readonly (Buffer | string)[] | undefined;

/** One key that may have signed a request. */
export interface Candidate {
  /** The id of the connection's secret. Null if no secret is involved. */
  keyId: string | null;
  verifies(text: SignedText, signatures: readonly Buffer[]): boolean;
}

export interface Algorithm {
  name: string;
  /** The fields of a scheme that follow from its algorithm. */
  facts: Pick<Scheme, "publicKey" | "needsNoSecret" | "secretProblem">;
  /** Returns the keys to try, or the failure if the vendor's key has yet to be fetched. */
  candidates(request: InboundRequest, keys: readonly Key[]): Candidate[] | SignatureResult;
  /** Returns undefined if this key cannot sign, as a public key cannot. */
  sign(text: SignedText, key: Key): Buffer | undefined;
}

/** Checking a public-key signature hashes the whole text again, so only this many in one request are tried. */
const MAX_PUBLIC_KEY_SIGNATURES = 3;
const NO_SECRET = Buffer.alloc(0);

const bytesOf = (pieces: readonly (Buffer | string)[]) =>
  Buffer.concat(pieces.map((piece) => (typeof piece === "string" ? Buffer.from(piece) : piece)));

function keyedHash({ hash = "sha256", key: derivation = "text", plainHash }: AlgorithmSpec): Algorithm {
  function digest(text: SignedText, key: Key): Buffer | undefined {
    const secret = keyBytes(key, derivation);
    const pieces = secret && text(secret);
    if (!pieces) return undefined;
    const hasher = plainHash ? createHash(hash) : createHmac(hash, secret);
    for (const piece of pieces) hasher.update(piece);
    return hasher.digest();
  }
  return {
    name: (plainHash ? "" : "HMAC-") + hash.toUpperCase(),
    facts: { secretProblem: (secret) => keyProblem(secret, derivation) },
    candidates: (_request, keys) =>
      keys.map((key) => ({
        keyId: key.id,
        verifies(text, signatures) {
          const expected = digest(text, key);
          return expected !== undefined && includesDigest(signatures, expected);
        },
      })),
    sign: digest,
  };
}

function publicKeySignature(spec: AlgorithmSpec, type: PublicKeyType): Algorithm {
  const { fetchedFrom, defaultKey, signsSecret = false } = spec;
  const hash = type === "ed25519" ? null : (spec.hash ?? "sha256");
  const wellKnown = defaultKey && publicKeyOf({ id: "default", secret: defaultKey, label: null }, type);

  function candidate(publicKey: KeyObject | undefined, keyId: string | null, secret?: Buffer): Candidate[] {
    if (publicKey?.asymmetricKeyType !== type) return [];
    const verifies: Candidate["verifies"] = (text, signatures) => {
      const pieces = text(secret ?? NO_SECRET);
      if (!pieces) return false;
      const bytes = bytesOf(pieces);
      return signatures.slice(0, MAX_PUBLIC_KEY_SIGNATURES).some((offered) => verify(hash, bytes, publicKey, offered));
    };
    return [{ keyId, verifies }];
  }

  function fetchedCandidates(source: KeySource, request: InboundRequest, keys: readonly Key[]) {
    const location = source.locate(request);
    const secrets = keys.filter(({ secret }) => secret !== "");
    if (!location || (signsSecret && secrets.length === 0)) return refused("signature_invalid");
    if (!request.vendorKeys) return { ok: false, reason: "signature_invalid", keyToFetch: location } as const;
    return usableKeys(request, source, location).flatMap((publicKey) =>
      signsSecret
        ? secrets.flatMap((key) => candidate(publicKey, key.id, Buffer.from(key.secret)))
        : candidate(publicKey, null),
    );
  }

  return {
    name: hash === null ? "Ed25519 signature" : `${type === "ec" ? "ECDSA" : "RSA"}-${hash.toUpperCase()} signature`,
    facts: {
      publicKey: { type, fetched: fetchedFrom !== undefined },
      needsNoSecret: fetchedFrom ? !signsSecret : defaultKey !== undefined,
      secretProblem: fetchedFrom ? undefined : (secret) => publicKeyProblem(secret, type),
    },
    candidates(request, keys) {
      if (fetchedFrom) return fetchedCandidates(fetchedFrom, request, keys);
      if (keys.length === 0 && wellKnown) return candidate(wellKnown, null);
      return keys.flatMap((key) => candidate(publicKeyOf(key, type), key.id));
    },
    sign(text, { secret, privateKey }) {
      const pieces = text(signsSecret ? Buffer.from(secret) : NO_SECRET);
      return pieces && privateKey && sign(hash, bytesOf(pieces), privateKey);
    },
  };
}

export const algorithmOf = (spec: AlgorithmSpec): Algorithm =>
  spec.publicKey ? publicKeySignature(spec, spec.publicKey) : keyedHash(spec);
