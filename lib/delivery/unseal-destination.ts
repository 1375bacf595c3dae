import type { HeaderMap } from "@/lib/base/payload";
import { channelFor, type Channel, type Fields } from "@/lib/channels";
import type { Core } from "@/lib/db/core";
import type { DestinationAuth, DestinationConfig } from "@/lib/db/schema";

/** The columns of a destination that an attempt needs. */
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

/** A destination with its secrets opened. */
export interface UnsealedDestination {
  /** Undefined for an HTTP destination. */
  channel: Channel | undefined;
  fields: Fields;
  /** Its own headers and its auth. All are masked in the history. */
  headers: HeaderMap;
  /** Two during a rotation's overlap. */
  signingSecrets: string[];
  /** What must not be kept if an answer repeats it. */
  secrets: string[];
}

const authorization = (auth: DestinationAuth): string =>
  auth.type === "bearer"
    ? `Bearer ${auth.token}`
    : `Basic ${Buffer.from(`${auth.username}:${auth.password}`).toString("base64")}`;

/** Shorter values turn up in an answer by chance, and masking them would only garble it. */
const MIN_SECRET_LENGTH = 6;

function secretsOf({ fields, auth }: DestinationConfig, headers: HeaderMap, channel: Channel | undefined): string[] {
  const ofChannel = channel?.fields.flatMap(({ name, secret }) => (secret && fields[name]) || []) ?? [];
  const urlParts = [...ofChannel, ...(channel ? [] : [fields.url ?? ""])].flatMap((value) => {
    const url = URL.canParse(value) ? new URL(value) : undefined;
    return url ? [...(channel ? [url.pathname] : []), ...url.searchParams.values()] : [];
  });
  const afterScheme = Object.values(headers).map((value) => value.replace(/^(Basic|Bearer) /i, ""));
  return [...ofChannel, ...urlParts, ...afterScheme, ...(auth?.type === "basic" ? [auth.password] : [])].filter(
    ({ length }) => length >= MIN_SECRET_LENGTH,
  );
}

export function unsealDestination(
  { keyring, clock }: Pick<Core, "keyring" | "clock">,
  sealed: SealedDestination,
): UnsealedDestination {
  const config = JSON.parse(keyring.open(sealed.sealedConfig)) as DestinationConfig;
  const channel = channelFor(sealed.type);
  const headers = { ...config.headers, ...(config.auth && { authorization: authorization(config.auth) }) };
  const signingSecrets = [keyring.open(sealed.sealedSecret)];
  if (sealed.sealedPreviousSecret && new Date(sealed.previousSecretExpiresAt ?? 0) > clock()) {
    signingSecrets.push(keyring.open(sealed.sealedPreviousSecret));
  }
  return { channel, fields: config.fields, headers, signingSecrets, secrets: secretsOf(config, headers, channel) };
}
