import type { Json } from "@/lib/base/json";
import type { Provider } from "./definition";
import type { SampleValues } from "./sample-values";
import { sameWebhookId, standardScheme } from "./schemes/standard-webhooks";

interface StandardSender
  extends
    Pick<Provider, "id" | "name" | "docsUrl" | "group" | "reports" | "events" | "unchecked">,
    Partial<Pick<Provider, "type" | "timeoutSeconds" | "retries" | "response" | "notes" | "unconfirmed">> {
  /** Where in the vendor's dashboard an endpoint is added. */
  where: string;
  /** The steps there, if they are not the usual two. */
  steps?: string[];
  command?: string;
  /** Builds the body of a test event. */
  body(type: string, make: SampleValues): Json;
}

const USUAL_STEPS = [
  "Add an endpoint with the URL, and pick the events.",
  "Copy its signing secret, and save it on the connection.",
];

/** Builds the provider of a vendor that follows the Standard Webhooks specification, or sends through Svix. */
export function standardSender({ where, steps = USUAL_STEPS, command, body, ...facts }: StandardSender): Provider {
  return {
    setup: { where, steps, ...(command && { command }) },
    secret: { name: "Signing secret", where: "The vendor gives it with the endpoint. It starts with whsec_." },
    timeoutSeconds: null,
    retries: { policy: "Retries with backoff.", keepsTrying: null },
    testedAgainst: "Requests signed by the `standardwebhooks` library.",
    scheme: standardScheme(),
    type: "type",
    deduplication: sameWebhookId,
    sample: (type, make) => ({ body: body(type, make), headers: { "webhook-id": make.id("msg_") } }),
    ...facts,
  };
}
