import type { z } from "zod";
import type { Json } from "@/lib/base/json";
import type { HeaderMap } from "@/lib/base/payload";
import type { DeduplicationRule } from "./deduplication";
import type { SampleKit } from "./sample-kit";
import type { Scheme } from "./schemes/scheme";
import type { ShipmentMapping } from "./shipments";
import type { InboundRequest, ProviderResponse } from "./types";

export const PROVIDER_GROUPS = ["parcels", "other", "common"] as const;
export type ProviderGroup = (typeof PROVIDER_GROUPS)[number];

/** What a user needs to know of a vendor. All of it is plain text. */
export interface ProviderFacts {
  id: string;
  name: string;
  docsUrl: string | null;
  group: ProviderGroup;
  /** What its events are about, in one line. */
  reports: string;
  /** Where in the vendor's dashboard the URL goes, and each step there. */
  setup: { where: string; steps: string[] };
  secret: {
    /** What the vendor calls it. */
    name: string;
    /** Where to find or set it. */
    where: string;
    /** The user makes it up, so Hookyard can offer to generate one. */
    chosenByUser?: boolean;
    /** The vendor also sends without one. */
    optional?: boolean;
    /** What a secret's label holds, where requests name their key. */
    label?: string;
  };
  /** How long the vendor waits for an answer. Null where it does not say. */
  timeoutSeconds: number | null;
  /** `keepsTrying` is a span such as "about 35 hours", and null where the vendor does not say or never retries. */
  retries: { policy: string; keepsTrying: string | null };
  stopsSending?: { when: string; resume: string };
  /** The addresses that the vendor says it sends from, as CIDR ranges. */
  addresses?: string[];
  /** Values of the payload to show beside an event's type. */
  highlights?: { label: string; path: string }[];
  notes?: string[];
  /** What rests on third-party receivers or on inference. */
  unconfirmed?: string[];
}

export interface Sample {
  /** A string is sent as it is. */
  body: Json;
  headers?: HeaderMap;
}

/** How a vendor signs, names and repeats its events. */
export interface ProviderBehaviour {
  scheme: Scheme;
  /** A path in the body, or a function of the request. */
  type: string | ((request: InboundRequest) => string | undefined);
  deduplication: DeduplicationRule;
  /** Every documented type, and what it means. The first is the default test event. */
  events: Record<string, string>;
  sample(type: string, make: SampleKit): Sample;
  /** The vendor waits for the answer and acts on it. Such a request is never a repeat. */
  isSynchronous?(request: InboundRequest): boolean;
  isProbe?(request: InboundRequest): boolean;
  handshake?(request: InboundRequest): ProviderResponse | undefined;
  response?: ProviderResponse;
  acceptsCredentialsAlone?: boolean;
  shipments?: ShipmentMapping;
}

export interface Provider extends ProviderFacts, ProviderBehaviour {
  /** Settings of the provider's own. The behaviour above is that of their defaults. */
  options?: {
    schema: z.ZodType<object>;
    /** Undefined when the schema refuses the options. */
    apply(options: unknown): Partial<ProviderBehaviour> | undefined;
  };
}

/** Gives a provider's `options`, and its behaviour under their defaults. */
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
