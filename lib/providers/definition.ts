import type { z } from "zod";
import type { Json } from "@/lib/base/json";
import type { HeaderMap } from "@/lib/base/payload";
import type { RejectionReason } from "@/lib/domain/enums";
import type { Batch } from "./batch";
import type { DeduplicationRule } from "./deduplication";
import type { SampleValues } from "./sample-values";
import type { Scheme } from "./schemes/scheme";
import type { ShipmentMapping } from "./shipments";
import type { GetRequest, Handshake, InboundRequest, ProviderResponse } from "./types";

export const PROVIDER_GROUPS = [
  "parcels",
  "commerce",
  "payments",
  "messaging",
  "developer",
  "cloud",
  "office",
  "other",
  "common",
] as const;
export type ProviderGroup = (typeof PROVIDER_GROUPS)[number];

/** The facts about a provider on which verification does not depend. `sample` is the fields of its test events. */
export const DESCRIPTIVE_FACTS = ["setup", "timeout", "retries", "events", "sample"] as const;
export type DescriptiveFact = (typeof DESCRIPTIVE_FACTS)[number];

/** What a user needs to know about a provider. All of it is plain text, shown in the dashboard and the manual. */
export interface ProviderFacts {
  id: string;
  name: string;
  docsUrl: string | null;
  group: ProviderGroup;
  /** One line on what the provider's events are about. */
  reports: string;
  /**
   * Where to enter the connection's URL in the vendor's dashboard, and the steps to follow there. For a vendor that
   * registers webhooks by API, `command` is the shell command that does it, with `{url}` for the connection's URL.
   */
  setup: { where: string; steps: string[]; command?: string };
  secret: {
    /** The vendor's name for the secret. */
    name: string;
    /** Where the user finds or sets the secret. */
    where: string;
    /** True if the user chooses the secret, so that Hookyard can offer to generate one. */
    chosenByUser?: boolean;
    /** True if the vendor can also send unsigned requests. */
    optional?: boolean;
    /** For a vendor whose requests say which secret signed them: its name for that identifier, such as "API key". */
    label?: string;
    /** Set if the secret arrives in a handshake. With `shown`, the user must also paste it back into the vendor's page. */
    learnt?: "kept" | "shown";
  };
  /** What a verified request proves, if that is less than that this account's vendor sent exactly this body. */
  proves?: string;
  /**
   * What a connection must have because the signature alone is not enough: a value for `option`, or Basic auth or a
   * token if `credentials` is true. If both are given, either will do. Until then its requests are held.
   */
  requires?: { reason: string; option?: string; credentials?: boolean };
  /** The independent signer or example that verification was tested against. The default is the documentation alone. */
  testedAgainst?: string;
  /** How long the vendor waits for a response. Null if that is not known. */
  timeoutSeconds: number | null;
  /**
   * The vendor's own retries. `keepsTrying` is a duration such as "about 35 hours", or null if the vendor does not
   * document one or never retries.
   */
  retries: { policy: string; keepsTrying: string | null };
  /** When the vendor disables a failing webhook, and how the user enables it again. */
  stopsSending?: { when: string; resume: string };
  /** The addresses that the vendor says it sends from, as CIDR ranges. */
  addresses?: string[];
  /** Values of the payload to show beside an event's type. */
  highlights?: { label: string; path: string }[];
  notes?: string[];
  /** Details that come from third-party implementations or from inference, and not from the vendor's documentation. */
  unconfirmed?: string[];
  /** The facts that have not been compared with the vendor's documentation or SDK. They are shown as unconfirmed. */
  unchecked?: DescriptiveFact[];
}

export interface Sample {
  /** A string is sent unchanged. Any other value is serialised as JSON. */
  body: Json;
  headers?: HeaderMap;
}

/** How a provider's requests are verified, given an event type, deduplicated and responded to. */
export interface ProviderBehaviour {
  scheme: Scheme;
  /** The methods that carry events, apart from GET. The default is POST alone. */
  methods?: string[];
  /** For a vendor that can send an event by GET: whether this request is one. Any other GET is a probe. */
  isEventGet?(request: GetRequest): boolean;
  /** The path of the event type in the body, or a function that reads the type from the request. */
  type: string | ((request: InboundRequest) => string | undefined);
  deduplication: DeduplicationRule;
  /** Every documented event type, with its meaning. The first is the default type of a test event. */
  events: Record<string, string>;
  /** Builds the unsigned body and headers of a test event. */
  sample(type: string, make: SampleValues): Sample;
  /** Whether the vendor waits for the response and acts on it. Such a request is never a duplicate. */
  isSynchronous?(request: InboundRequest): boolean;
  /** Whether the request only tests that the URL is reachable. A probe gets 200 even unsigned, and is not an event. */
  isProbe?(request: InboundRequest): boolean;
  /**
   * Returns the response to a handshake of any method, or undefined for any other request. It must never match a
   * request that carries an event. `secret` is the one that signed the request, once that has been verified.
   */
  handshake?(request: InboundRequest, secret?: string): Handshake | undefined;
  /** The response to a stored request, for a vendor that does not accept Hookyard's usual one. */
  response?: ProviderResponse | ((request: InboundRequest) => ProviderResponse | undefined);
  /** The response to a rejected request, for a vendor that does not accept Hookyard's usual one. */
  rejectionResponse?: ProviderResponse | ((reason: RejectionReason) => ProviderResponse | undefined);
  /** Where the items are, for a vendor that sends several events in one request. */
  batch?: Batch;
  /** The names of JSON fields, at any depth, that hold a secret. Their values are masked before the body is stored. */
  secretFields?: string[];
  /** The value in the body that marks an event of the vendor's test mode or sandbox. */
  testMode?: { path: string; equals: string | boolean };
  /** True if the vendor may authenticate with Basic auth or a token instead of a signature. */
  acceptsCredentialsAlone?: boolean;
  /** How to read shipments from the provider's events, if they report on any. */
  shipments?: ShipmentMapping;
}

export interface Provider extends ProviderFacts, ProviderBehaviour {
  /** Per-connection settings that only this provider has. The provider's other fields reflect their defaults. */
  options?: {
    schema: z.ZodType<object>;
    /** Returns the behaviour that these options override, or undefined if the options are invalid. */
    apply(options: unknown): Partial<ProviderBehaviour> | undefined;
  };
}

/**
 * Returns a provider's `options` field together with its behaviour under the default options, to be spread into the
 * provider.
 */
export function configurable<Options extends object, Part extends Partial<ProviderBehaviour>>(
  schema: z.ZodType<Options>,
  behaviour: (options: Options) => Part,
): Part & Pick<Provider, "options"> {
  const apply = (options: unknown) => {
    const parsed = schema.safeParse(options);
    return parsed.success ? behaviour(parsed.data) : undefined;
  };
  return { ...behaviour(schema.parse({})), options: { schema, apply } };
}
