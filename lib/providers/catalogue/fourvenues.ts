import { sameFields } from "../deduplication";
import type { Provider } from "../definition";
import { reserialised } from "../schemes/reserialised";
import { signature } from "../schemes/signature";

export const fourvenues: Provider = {
  id: "fourvenues",
  name: "Fourvenues",
  docsUrl: null,
  group: "other",
  reports: "Payments and tickets of venues and their events.",
  setup: {
    where: "The Channel Manager API, at POST /webhooks/endpoints",
    steps: [
      "Create an endpoint through the API, with a name and the URL.",
      "Copy sign_secret from the response, and save it on the connection.",
      "The command is for production. The test environment's host is `channels-service-alpha.fourvenues.com`.",
    ],
    command: `curl https://channels-service.fourvenues.com/webhooks/endpoints \\
  -H "X-Api-Key: $FOURVENUES_API_KEY" -H 'Content-Type: application/json' \\
  -d '{"name": "Hookyard", "url": "{url}"}'`,
  },
  secret: { name: "sign_secret", where: "In the API's response when the endpoint is created." },
  timeoutSeconds: null,
  retries: {
    policy: "Up to 40 retries, with backoff from 1 s to about 4 min.",
    keepsTrying: "about 70 minutes",
  },

  scheme: signature({ header: "X-Webhook-Signature", forms: [reserialised] }),
  type: "event",
  deduplication: sameFields("id"),
  events: {
    "payment.success": "A payment went through.",
    "ticket.request_refund": "A ticket's holder asked for a refund.",
  },
  sample(event, make) {
    const payload = {
      payment_id: make.uuid(),
      resource_type: "ticket",
      resource_ids: [make.uuid(), make.uuid()],
      metadata: { order: "1042" },
      send_resources: true,
    };
    return { body: { id: make.uuid(), event, payload } };
  },
};
