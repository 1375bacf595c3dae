import { z } from "zod";
import { invalid } from "@/lib/base/errors";
import type { JsonObject } from "@/lib/base/json";
import { findProvider, optionsSchemaOf, providerInfo, PROVIDERS, secretProblem } from "@/lib/providers";
import { infoOf, type ProviderInfo } from "@/lib/providers/info";
import type { Scheme } from "@/lib/providers/schemes/scheme";
import { parseInput } from "../input";

const IDS = PROVIDERS.map((provider) => provider.id);

export const providerInput = z.enum(IDS, `must be one of ${IDS.join(", ")}`);

/**
 * Returns the signature scheme that a connection with these options uses, or undefined if this version of Hookyard does
 * not have the provider.
 */
export function schemeOf(providerId: string, options: JsonObject): Scheme | undefined {
  const provider = findProvider(providerId);
  return provider?.options?.apply(options)?.scheme ?? provider?.scheme;
}

/**
 * Describes a provider with a connection's options applied. The `custom` provider has no signature scheme to describe
 * without them.
 */
export function providerInfoWithOptions(providerId: string, options: unknown): ProviderInfo {
  const provider = findProvider(providerId);
  return provider ? infoOf({ ...provider, ...provider.options?.apply(options) }) : providerInfo(providerId);
}

/** Validates a provider's options, and returns them with their defaults filled in. */
export const checkOptions = (provider: string, options: JsonObject): JsonObject =>
  parseInput(z.object({ options: optionsSchemaOf(provider) }), { options }).options;

export function checkSecret(provider: string, options: JsonObject, secret: string, label: string | undefined): void {
  const problem = secretProblem(provider, secret, options);
  if (problem) throw invalid("secret", `secret: ${problem}`);
  if (label !== undefined && !findProvider(provider)?.secret.label) {
    throw invalid(
      "secretLabel",
      "secretLabel is only for providers whose requests name their key, such as stream-chat.",
    );
  }
}
