import type { Clock } from "@/lib/base/clock";
import type { HeaderMap } from "@/lib/base/payload";
import { channelFor, type Channel, type Fields } from "@/lib/channels";
import type { Keyring } from "@/lib/crypto/keyring";
import type { DestinationAuth, DestinationConfig } from "@/lib/db/schema";
import type { OAuthClient } from "@/lib/net/oauth";
import { transportFor, type Transport } from "@/lib/transports";

export interface UnsealDeps {
  keyring: Keyring;
  clock: Clock;
}

/** The columns of a destination that an attempt needs, with its secrets still encrypted. */
export interface SealedDestination {
  id: string;
  teamId: string;
  type: string;
  target: string;
  sealedConfig: string;
  sealedSecret: string;
  sealedPreviousSecret: string | null;
  previousSecretExpiresAt: Date | string | null;
  timeoutSeconds: number;
}

/** A destination with its secrets decrypted. */
export interface UnsealedDestination extends Pick<DestinationConfig, "method" | "appendPath" | "clientCertificate"> {
  id: string;
  teamId: string;
  /** At most one of `channel` and `transport` is set, and neither for an HTTP destination. */
  channel: Channel | undefined;
  transport: Transport | undefined;
  fields: Fields;
  oauth: OAuthClient | undefined;
  /** The destination's custom headers and its `authorization` header. All are masked in the stored attempt. */
  headers: HeaderMap;
  /** The current secret, and also the previous one while a rotation's overlap lasts. */
  signingSecrets: string[];
  /** Values to mask before a response is stored, in case the destination echoes them. */
  secrets: string[];
}

function authHeaders(auth: DestinationAuth | undefined): HeaderMap {
  if (auth?.type === "bearer") return { authorization: `Bearer ${auth.token}` };
  if (auth?.type !== "basic") return {};
  return { authorization: `Basic ${Buffer.from(`${auth.username}:${auth.password}`).toString("base64")}` };
}

/** Shorter values turn up in a response by chance, and masking them would only garble it. */
export const MIN_SECRET_LENGTH = 6;

function secretsOf({ fields, auth }: DestinationConfig, headers: HeaderMap, kind?: Channel | Transport): string[] {
  const fieldSecrets = kind?.fields.flatMap(({ name, secret }) => (secret && fields[name]) || []) ?? [];
  const urlParts = [...fieldSecrets, ...(kind ? [] : [fields.url ?? ""])].flatMap((value) => {
    const url = URL.canParse(value) ? new URL(value) : undefined;
    if (!url) return [];
    // The path of a channel's webhook is a secret. That of a broker's URL only names its virtual host.
    const secretPath = kind && url.protocol.startsWith("http") ? [url.pathname] : [];
    return [...secretPath, url.password, ...url.searchParams.values()];
  });
  const headerSecrets = Object.values(headers).map((value) => value.replace(/^(Basic|Bearer) /i, ""));
  const password = auth?.type === "basic" ? auth.password : auth?.type === "oauth2" ? auth.clientSecret : "";
  return [...fieldSecrets, ...urlParts, ...headerSecrets, password].filter(({ length }) => length >= MIN_SECRET_LENGTH);
}

export function unsealDestination({ keyring, clock }: UnsealDeps, sealed: SealedDestination): UnsealedDestination {
  const { id, teamId, type } = sealed;
  const config = JSON.parse(keyring.open(sealed.sealedConfig)) as DestinationConfig;
  const { fields, auth, method, appendPath, clientCertificate } = config;
  const channel = channelFor(type);
  const transport = transportFor(type);
  const headers = { ...config.headers, ...authHeaders(auth) };
  const signingSecrets = [keyring.open(sealed.sealedSecret)];
  if (sealed.sealedPreviousSecret && new Date(sealed.previousSecretExpiresAt ?? 0) > clock()) {
    signingSecrets.push(keyring.open(sealed.sealedPreviousSecret));
  }
  return {
    ...{ id, teamId, channel, transport, fields, headers, signingSecrets, method, appendPath, clientCertificate },
    oauth: auth?.type === "oauth2" ? { ...auth, ownerId: id } : undefined,
    secrets: secretsOf(config, headers, channel ?? transport),
  };
}
