import type { DescriptiveFact, ProviderFacts, Provider } from "./definition";

type Defaulted = "setup" | "secret" | "requires" | "stopsSending";

const PROOF = {
  secret: "The sender has this connection's secret, and the body has not been changed.",
  publicKey:
    "The sender has the private key that belongs to this connection's public key, and the body has not been changed.",
  token: "The sender has this connection's secret. Nothing is signed, so only HTTPS protects the body.",
};

const FACT_NAMES: Record<DescriptiveFact, string> = {
  setup: "the menu path and the steps of the set-up",
  timeout: "the response timeout",
  retries: "the retries",
  events: "the list of event types",
  sample: "the fields of the test events",
};

/** Returns the provider's unconfirmed details, and one more sentence that names its unchecked facts. */
function unconfirmedOf({ unconfirmed = [], unchecked = [] }: Provider): string[] {
  if (unchecked.length === 0) return unconfirmed;
  const names = new Intl.ListFormat("en").format(unchecked.map((fact) => FACT_NAMES[fact]));
  return [...unconfirmed, `${names.charAt(0).toUpperCase()}${names.slice(1)}.`];
}

function usualProof({ scheme }: Provider): string {
  if (scheme.leavesBodyUnsigned) return PROOF.token;
  return scheme.publicKey ? PROOF.publicKey : PROOF.secret;
}

/**
 * A provider as plain JSON, for pages and the API. Every field is present: one that does not apply is null or empty.
 */
export interface ProviderInfo extends Required<Omit<ProviderFacts, Defaulted>> {
  setup: { where: string; steps: string[]; command: string | null };
  secret: {
    name: string;
    where: string;
    chosenByUser: boolean;
    optional: boolean;
    label: string | null;
    learnt: "kept" | "shown" | null;
    /** False if requests can be verified without one, against the vendor's public keys. */
    needed: boolean;
  };
  requires: { reason: string; option: string | null; credentials: boolean } | null;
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
  hasHandshake: boolean;
  sendsBatches: boolean;
  hasTestMode: boolean;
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
    setup: { command: null, ...setup },
    secret: {
      chosenByUser: false,
      optional: false,
      label: null,
      learnt: null,
      needed: !scheme.needsNoSecret,
      ...secret,
    },
    proves: provider.proves ?? usualProof(provider),
    requires: provider.requires ? { option: null, credentials: false, ...provider.requires } : null,
    testedAgainst: provider.testedAgainst ?? "Signatures written out from the vendor's documentation.",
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
    hasHandshake: provider.handshake !== undefined,
    sendsBatches: provider.batch !== undefined,
    hasTestMode: provider.testMode !== undefined,
    reportsShipments: provider.shipments !== undefined,
    hasOptions: provider.options !== undefined,
    highlights: provider.highlights ?? [],
    notes: provider.notes ?? [],
    unconfirmed: unconfirmedOf(provider),
    unchecked: provider.unchecked ?? [],
  };
}
