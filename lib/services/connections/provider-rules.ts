import { z } from "zod";
import { invalid } from "@/lib/base/errors";
import type { JsonObject } from "@/lib/base/json";
import {
  findProvider,
  optionsSchemaOf,
  providerInfo,
  PROVIDERS,
  configureProvider,
  secretProblem,
} from "@/lib/providers";
import { infoOf, type ProviderInfo } from "@/lib/providers/info";
import type { Scheme } from "@/lib/providers/schemes/scheme";
import { parseInput } from "../input";
import type { ConnectionRow } from "./find";

const IDS = PROVIDERS.map((provider) => provider.id);

export const providerInput = z.enum(IDS, `must be one of ${IDS.join(", ")}`);

export const acceptsCredentialsAlone = (
  row: Pick<ConnectionRow, "provider" | "options" | "toleranceSeconds">,
): boolean => configureProvider(row.provider, row).acceptsCredentialsAlone;

/** How requests are signed under a connection's options. Undefined for a provider that this version lacks. */
export function schemeOf(providerId: string, options: JsonObject): Scheme | undefined {
  const provider = findProvider(providerId);
  return provider?.options?.apply(options)?.scheme ?? provider?.scheme;
}

/** A provider as a connection's options make it: `custom` has no signature of its own to describe. */
export function infoUnder(providerId: string, options: unknown): ProviderInfo {
  const provider = findProvider(providerId);
  return provider ? infoOf({ ...provider, ...provider.options?.apply(options) }) : providerInfo(providerId);
}

/** With their defaults filled in. */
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
