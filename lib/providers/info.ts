import type { ProviderFacts, Provider } from "./definition";

/** A provider as plain JSON, for pages and the API. No field is left out: what does not apply is null or empty. */
export interface ProviderInfo extends Required<Omit<ProviderFacts, "secret" | "stopsSending">> {
  secret: { name: string; where: string; chosenByUser: boolean; optional: boolean; label: string | null };
  stopsSending: { when: string; resume: string } | null;
  /** How requests are signed, in words. */
  signature: string;
  /** In lower case. Any one of them may carry the signature. */
  signatureHeaders: string[];
  /** The default. Null where requests carry no time to check, and 0 where the check is off unless it is set. */
  toleranceSeconds: number | null;
  /** Basic auth or a token may stand in for the signature. */
  acceptsCredentialsAlone: boolean;
  eventTypes: { type: string; description: string }[];
  /** When two requests are the same event, in words. */
  repeatRule: string;
  hasSynchronousHooks: boolean;
  reportsShipments: boolean;
  /** It has settings of its own: see `optionsSchemaOf`. */
  hasOptions: boolean;
}

export function infoOf(provider: Provider): ProviderInfo {
  const { id, name, docsUrl, group, reports, setup, secret, timeoutSeconds, retries, scheme } = provider;
  return {
    id,
    name,
    docsUrl,
    group,
    reports,
    setup,
    secret: { chosenByUser: false, optional: false, label: null, ...secret },
    signature: scheme.summary,
    signatureHeaders: scheme.headers,
    toleranceSeconds: scheme.toleranceSeconds,
    acceptsCredentialsAlone: provider.acceptsCredentialsAlone ?? false,
    timeoutSeconds,
    retries,
    stopsSending: provider.stopsSending ?? null,
    addresses: provider.addresses ?? [],
    eventTypes: Object.entries(provider.events).map(([type, description]) => ({ type, description })),
    repeatRule: provider.deduplication.summary,
    hasSynchronousHooks: provider.isSynchronous !== undefined,
    reportsShipments: provider.shipments !== undefined,
    hasOptions: provider.options !== undefined,
    highlights: provider.highlights ?? [],
    notes: provider.notes ?? [],
    unconfirmed: provider.unconfirmed ?? [],
  };
}
