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

/** Falling back on a scheme that nobody chose could let a forgery in, whereas a rejection can be recovered. */
const UNREADABLE: ProviderBehaviour = {
  ...custom,
  scheme: { ...custom.scheme, verify: () => refused("signature_invalid") },
};

/** Never throws. Under an id or options that this version cannot read, no request verifies. */
export function configureProvider(id: string, { options, toleranceSeconds }: ProviderSettings): ConfiguredProvider {
  const provider = findProvider(id);
  return createConfiguredProvider((provider && behaviourOf(provider, options)) ?? UNREADABLE, toleranceSeconds);
}

/** Throws `invalid_input` for an unknown id, as do `optionsSchemaOf` and `secretProblem`. */
export const providerInfo = (id: string): ProviderInfo => infoOf(knownProvider(id));

/** Checks a connection's `options` and fills in their defaults. Most providers take only `{}`. */
export const optionsSchemaOf = (id: string) =>
  (knownProvider(id).options?.schema ?? NO_OPTIONS) as z.ZodType<JsonObject>;

/** Why a secret cannot be a key for this provider, in a sentence for the user. `custom` needs its `options`. */
export function secretProblem(id: string, secret: string, options: JsonObject = {}): string | undefined {
  const provider = knownProvider(id);
  if (secret.trim() === "") return "The secret is empty.";
  return behaviourOf(provider, options)?.scheme.secretProblem?.(secret);
}

/** The ids of the providers whose signature header is among these. Several vendors share a header's name. */
export function providersSignedWith(headers: HeaderMap): string[] {
  return PROVIDERS.filter(({ id, scheme }) => id !== custom.id && headerOf(headers, ...scheme.headers)).map(
    ({ id }) => id,
  );
}
