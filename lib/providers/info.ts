import type { ProviderFacts, Provider } from "./definition";

/**
 * A provider as plain JSON, for pages and the API. Every field is present: one that does not apply is null or empty.
 */
export interface ProviderInfo extends Required<Omit<ProviderFacts, "secret" | "stopsSending">> {
  secret: { name: string; where: string; chosenByUser: boolean; optional: boolean; label: string | null };
  stopsSending: { when: string; resume: string } | null;
  /** Tells users how requests are signed. */
  signature: string;
  /** The lower-case names of the headers that may carry the signature. */
  signatureHeaders: string[];
  /** The default timestamp tolerance. Null if requests carry no timestamp, and 0 if the check is off by default. */
  toleranceSeconds: number | null;
  /** True if Basic auth or a token can be used instead of the signature. */
  acceptsCredentialsAlone: boolean;
  eventTypes: { type: string; description: string }[];
  /** The deduplication rule: tells users when two requests count as the same event. */
  repeatRule: string;
  hasSynchronousHooks: boolean;
  reportsShipments: boolean;
  /** True if the provider has settings of its own. See `optionsSchemaOf`. */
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
