import { isDeepStrictEqual } from "node:util";
import { invalid } from "@/lib/base/errors";
import { findProvider, providerName } from "@/lib/providers";
import { unmetRequirement } from "@/lib/providers/readiness";
import type { TeamContext } from "../context";
import { requireRole } from "../service";
import { widens } from "./addresses";
import { mergeCredentials, openCredentials, sealCredentials } from "./credentials";
import { nextSecretDeadline } from "./handshakes";
import type { SettingsInput } from "./input";
import { checkOptions, checkSecret, schemeOf } from "./provider-rules";
import type { ConnectionRow } from "./view";

type ConnectionSettings = Pick<
  ConnectionRow,
  | "unsigned"
  | "toleranceSeconds"
  | "options"
  | "sealedCredentials"
  | "allowedAddresses"
  | "hiddenHeaders"
  | "deduplicate"
  | "splitBatches"
  | "silenceMinutes"
  | "expectsSecretUntil"
>;

/** The defaults of the settings that are stored as they are given. An exported configuration has them in this order. */
export const CONNECTION_DEFAULTS = {
  unsigned: false,
  toleranceSeconds: null,
  allowedAddresses: [],
  hiddenHeaders: [],
  deduplicate: true,
  splitBatches: false,
  silenceMinutes: null,
};

const DEFAULTS: ConnectionSettings = {
  ...CONNECTION_DEFAULTS,
  options: {},
  sealedCredentials: null,
  expectsSecretUntil: null,
};

function refuseContradictions(given: SettingsInput): void {
  if (given.secret !== undefined && given.unsigned) {
    throw invalid("unsigned", "unsigned cannot be true together with a secret: give one or the other.");
  }
  for (const field of ["secretLabel", "keepPreviousSeconds"] as const) {
    if (given[field] !== undefined && given.secret === undefined) {
      throw invalid(field, `${field} can only be given together with secret.`);
    }
  }
}

/** Returns the timestamp tolerance in seconds. It is infinite when the time check is off. */
const toleranceOf = (provider: string, { toleranceSeconds, options }: ConnectionSettings): number =>
  (toleranceSeconds ?? schemeOf(provider, options)?.toleranceSeconds) || Infinity;

function lengthensTolerance(provider: string, before: ConnectionSettings, after: ConnectionSettings): boolean {
  const hasTime = schemeOf(provider, after.options)?.toleranceSeconds !== null;
  return hasTime && toleranceOf(provider, after) > toleranceOf(provider, before);
}

function optionsDecideVerification(providerId: string, options: ConnectionSettings["options"]): boolean {
  const provider = findProvider(providerId);
  return provider?.requires?.option !== undefined || provider?.options?.apply(options)?.scheme !== undefined;
}

/**
 * A new connection may lack what its provider requires, and holds requests meanwhile. But a secret is not saved without
 * it, and it cannot be taken away, since the user would then believe that the connection works.
 */
function refuseGap(
  provider: string,
  before: ConnectionSettings | undefined,
  after: ConnectionSettings,
  given: SettingsInput,
): void {
  const unmet = ({ options, sealedCredentials }: ConnectionSettings) =>
    unmetRequirement({ provider, options, hasCredentials: sealedCredentials !== null });
  const requirement = unmet(after);
  const wasMet = before !== undefined && !unmet(before);
  if (!requirement || after.unsigned || (given.secret === undefined && !wasMet)) return;
  const fields = [requirement.option && `options.${requirement.option}`, requirement.credentials && "credentials"];
  const required = fields.filter((field) => typeof field === "string");
  throw invalid(required[0]!, `${required.join(" or ")} must be set first. ${requirement.reason}`);
}

/**
 * Says how a change weakens a connection's security, which only an admin may do, or returns undefined if it does not.
 * The text completes "Only an admin may …".
 */
function weakeningOf(provider: string, before: ConnectionSettings, after: ConnectionSettings) {
  if (after.unsigned && !before.unsigned) return "accept unsigned requests";
  if (after.sealedCredentials !== before.sealedCredentials) return "set or remove credentials";
  if (!isDeepStrictEqual(before.options, after.options) && optionsDecideVerification(provider, after.options)) {
    return provider === "custom" ? "change the signature scheme" : "change which requests are accepted";
  }
  if (lengthensTolerance(provider, before, after)) return "lengthen or turn off the time check";
  if (before.deduplicate && !after.deduplicate) return "turn off deduplication";
  if (widens(before.allowedAddresses, after.allowedAddresses)) return "widen the address list";
  if (before.hiddenHeaders.some((name) => !after.hiddenHeaders.includes(name))) return "stop hiding a header";
  return undefined;
}

/**
 * Applies the input to a connection's settings, or to the defaults when `row` is undefined, and returns the columns to
 * store. Throws if the input is invalid or needs a higher role than the caller's.
 */
export function nextSettings(
  context: TeamContext,
  provider: string,
  row: ConnectionRow | undefined,
  given: SettingsInput,
): ConnectionSettings {
  if (row && row.provider !== provider) {
    throw invalid("provider", "provider cannot be changed. Create another connection instead.");
  }
  if (given.secret !== undefined) requireRole(context, "admin", "set a secret");
  refuseContradictions(given);
  if (given.splitBatches && !findProvider(provider)?.batch) {
    throw invalid("splitBatches", `splitBatches cannot be true, because ${providerName(provider)} sends no batches.`);
  }
  const { keyring } = context.hub;
  const before = row ?? DEFAULTS;
  const {
    unsigned = before.unsigned && given.secret === undefined,
    toleranceSeconds = before.toleranceSeconds,
    allowedAddresses = before.allowedAddresses,
    hiddenHeaders = before.hiddenHeaders,
    deduplicate = before.deduplicate,
    splitBatches = before.splitBatches,
    silenceMinutes = before.silenceMinutes,
  } = given;
  const after: ConnectionSettings = {
    unsigned,
    toleranceSeconds,
    options: row && given.options === undefined ? row.options : checkOptions(provider, given.options ?? {}),
    sealedCredentials:
      given.credentials === undefined
        ? before.sealedCredentials
        : sealCredentials(
            keyring,
            mergeCredentials(openCredentials(keyring, before.sealedCredentials), given.credentials),
          ),
    allowedAddresses: [...new Set(allowedAddresses)],
    hiddenHeaders: [...new Set(hiddenHeaders)],
    deduplicate,
    splitBatches,
    silenceMinutes,
    expectsSecretUntil: nextSecretDeadline(context, provider, row, given),
  };
  if (given.secret !== undefined) checkSecret(provider, after.options, given.secret, given.secretLabel);
  refuseGap(provider, row, after, given);
  // A new connection is compared with the defaults, apart from its options: it has no earlier scheme to weaken.
  const weakening = weakeningOf(provider, row ?? { ...DEFAULTS, options: after.options }, after);
  if (weakening) requireRole(context, "admin", weakening);
  return after;
}
