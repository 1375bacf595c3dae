import type { Clock } from "@/lib/base/clock";
import type { HeaderMap } from "@/lib/base/payload";
import { channelFor, type Channel, type Fields } from "@/lib/channels";
import type { Keyring } from "@/lib/crypto/keyring";
import type { DestinationAuth, DestinationConfig } from "@/lib/db/schema";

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
export interface UnsealedDestination {
  /** Undefined for an HTTP destination. */
  channel: Channel | undefined;
  fields: Fields;
  /** The destination's custom headers and its `authorization` header. All are masked in the stored attempt. */
  headers: HeaderMap;
  /** The current secret, and also the previous one while a rotation's overlap lasts. */
  signingSecrets: string[];
  /** Values to mask before a response is stored, in case the destination echoes them. */
  secrets: string[];
}

const authorization = (auth: DestinationAuth): string =>
  auth.type === "bearer"
    ? `Bearer ${auth.token}`
    : `Basic ${Buffer.from(`${auth.username}:${auth.password}`).toString("base64")}`;

/** Shorter values turn up in a response by chance, and masking them would only garble it. */
const MIN_SECRET_LENGTH = 6;

function secretsOf({ fields, auth }: DestinationConfig, headers: HeaderMap, channel: Channel | undefined): string[] {
  const channelSecrets = channel?.fields.flatMap(({ name, secret }) => (secret && fields[name]) || []) ?? [];
  const urlParts = [...channelSecrets, ...(channel ? [] : [fields.url ?? ""])].flatMap((value) => {
    const url = URL.canParse(value) ? new URL(value) : undefined;
    return url ? [...(channel ? [url.pathname] : []), ...url.searchParams.values()] : [];
  });
  const headerSecrets = Object.values(headers).map((value) => value.replace(/^(Basic|Bearer) /i, ""));
  return [...channelSecrets, ...urlParts, ...headerSecrets, ...(auth?.type === "basic" ? [auth.password] : [])].filter(
    ({ length }) => length >= MIN_SECRET_LENGTH,
  );
}

export function unsealDestination({ keyring, clock }: UnsealDeps, sealed: SealedDestination): UnsealedDestination {
  const config = JSON.parse(keyring.open(sealed.sealedConfig)) as DestinationConfig;
  const channel = channelFor(sealed.type);
  const headers = { ...config.headers, ...(config.auth && { authorization: authorization(config.auth) }) };
  const signingSecrets = [keyring.open(sealed.sealedSecret)];
  if (sealed.sealedPreviousSecret && new Date(sealed.previousSecretExpiresAt ?? 0) > clock()) {
    signingSecrets.push(keyring.open(sealed.sealedPreviousSecret));
  }
  return { channel, fields: config.fields, headers, signingSecrets, secrets: secretsOf(config, headers, channel) };
}
