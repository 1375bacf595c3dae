import type { Provider } from "../definition";
import { sameWebhookId, standardScheme } from "../schemes/standard-webhooks";

export const standardWebhooks: Provider = {
  id: "standard-webhooks",
  name: "Standard Webhooks",
  docsUrl: "https://www.standardwebhooks.com",
  group: "common",
  reports: "Any sender that follows the Standard Webhooks specification, or sends through Svix.",
  setup: {
    where: "The sender's webhook settings",
    steps: ["Add an endpoint with the URL.", "Copy its signing secret, and save it on the connection."],
  },
  secret: { name: "Signing secret", where: "On the endpoint's page. It is base64, and usually starts with whsec_." },
  timeoutSeconds: null,
  retries: { policy: "Each sender has its own schedule.", keepsTrying: null },
  notes: [
    "The key is the secret decoded from base64, without its `whsec_`.",
    "Only the symmetric `v1` signatures are checked.",
  ],

  scheme: standardScheme(),
  type: "type",
  deduplication: sameWebhookId,
  events: {},
  sample: (type, make) => ({
    body: { type, timestamp: make.time, data: { id: make.uuid() } },
    headers: { "webhook-id": make.id("msg_") },
  }),
};
