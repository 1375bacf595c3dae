import { keyedBy, keyOf } from "../deduplication";
import type { Provider } from "../definition";
import { headerOf } from "../headers";
import { orElse } from "../schemes/scheme";
import { signature } from "../schemes/signature";

const withHeaderPrefix = (family: string) =>
  signature({
    header: `${family}-signature`,
    prefix: "v1,",
    separator: " ",
    encodings: ["base64"],
    key: "base64",
    signs: `{header:${family}-id}.{timestamp}.{body}`,
    timestampHeader: `${family}-timestamp`,
  });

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

  scheme: orElse(
    withHeaderPrefix("webhook"),
    withHeaderPrefix("svix"),
    "The three headers may also start with `svix-`.",
  ),
  type: "type",
  // Use the id header that was signed. An attacker could add the other one (`webhook-id` or `svix-id`) to a replay.
  deduplication: keyedBy("The signed id header is the same.", ({ headers }) => {
    if (headerOf(headers, "webhook-signature")) return keyOf(headerOf(headers, "webhook-id"));
    return keyOf(headerOf(headers, "svix-id", "webhook-id"));
  }),
  events: {},
  sample: (type, make) => ({
    body: { type, timestamp: make.time, data: { id: make.uuid() } },
    headers: { "webhook-id": make.id("msg_") },
  }),
};
