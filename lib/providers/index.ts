import { z } from "zod";
import { invalid } from "@/lib/base/errors";
import type { JsonObject } from "@/lib/base/json";
import type { HeaderMap } from "@/lib/base/payload";
import { custom } from "./catalogue/custom";
import { createConfiguredProvider } from "./configured-provider";
import type { ProviderBehaviour, Provider } from "./definition";
import { headerOf } from "./headers";
import { infoOf, type ProviderInfo } from "./info";
import { PROVIDERS } from "./registry";
import { withoutPastingDebris } from "./schemes/keys";
import { refused } from "./schemes/scheme";
import type { ProviderSettings, ConfiguredProvider } from "./types";

export { PROVIDER_GROUPS, type Provider, type ProviderGroup } from "./definition";
export type * from "./types";
export { PROVIDERS, type ProviderInfo };

const BY_ID = new Map(PROVIDERS.map((provider) => [provider.id, provider]));
const NO_OPTIONS = z.strictObject({});

export const findProvider = (id: string): Provider | undefined => BY_ID.get(id);

export const providerName = (id: string): string => findProvider(id)?.name ?? id;

function knownProvider(id: string): Provider {
  const provider = findProvider(id);
  if (!provider) throw invalid("provider", `No such provider. Choose one of: ${[...BY_ID.keys()].join(", ")}.`);
  return provider;
}

function behaviourOf(provider: Provider, options: JsonObject): ProviderBehaviour | undefined {
  const configured = provider.options ? provider.options.apply(options) : {};
  return configured && { ...provider, ...configured };
}

/**
 * Rejects every request. It is used when a connection's provider or options cannot be read: falling back on a scheme
 * that nobody chose could accept a forgery, whereas a rejection can be recovered later.
 */
const REJECT_ALL: ProviderBehaviour = {
  ...custom,
  scheme: { ...custom.scheme, verify: () => refused("signature_invalid") },
};

/**
 * Applies a connection's settings to its provider. It never throws: if this version does not know the id or cannot read
 * the options, every request fails verification.
 */
export function configureProvider(id: string, { options, toleranceSeconds }: ProviderSettings): ConfiguredProvider {
  const provider = findProvider(id);
  return createConfiguredProvider((provider && behaviourOf(provider, options)) ?? REJECT_ALL, toleranceSeconds);
}

/** Throws `invalid_input` for an unknown id, as do `optionsSchemaOf` and `secretProblem`. */
export const providerInfo = (id: string): ProviderInfo => infoOf(knownProvider(id));

/** Returns the schema that validates a connection's `options` and fills in defaults. Most providers take only `{}`. */
export const optionsSchemaOf = (id: string) =>
  (knownProvider(id).options?.schema ?? NO_OPTIONS) as z.ZodType<JsonObject>;

/**
 * Returns a message for the user if the secret is not a usable key for this provider. For `custom` that depends on
 * `options`.
 */
export function secretProblem(id: string, secret: string, options: JsonObject = {}): string | undefined {
  const provider = knownProvider(id);
  const cleaned = withoutPastingDebris(secret);
  if (cleaned === "") return "The secret is empty.";
  const scheme = behaviourOf(provider, options)?.scheme;
  if (scheme?.needsNoSecret && scheme.publicKey?.fetched) {
    return `${provider.name} has no secret: its public keys are fetched from the vendor.`;
  }
  return scheme?.secretProblem?.(cleaned);
}

/** Returns the lower-case names of the headers that carry the signature, under a connection's options. */
export function signatureHeadersOf(id: string, options: JsonObject): readonly string[] {
  const provider = findProvider(id);
  return (provider && behaviourOf(provider, options))?.scheme.headers ?? [];
}

/** Returns the ids of the providers whose signature header is present. Several providers can use the same header. */
export function providersSignedWith(headers: HeaderMap): string[] {
  // Any client may send `authorization`, so that header says nothing about the sender.
  const isPresent = (name: string) => name !== "authorization" && headerOf(headers, name) !== undefined;
  return PROVIDERS.filter(({ id, scheme }) => id !== custom.id && scheme.headers.some(isPresent)).map(({ id }) => id);
}
