import { textAt } from "@/lib/base/json";
import { sameItems, typeOfItems } from "../batch";
import type { Provider } from "../definition";
import { signature } from "../schemes/signature";
import { joinType } from "../type-parts";

const batch = { fields: ["events"] };

export const gocardless: Provider = {
  id: "gocardless",
  name: "GoCardless",
  docsUrl: "https://developer.gocardless.com/api-reference/#appendix-webhooks",
  group: "payments",
  reports: "Direct debit mandates, payments, subscriptions, refunds and payouts.",
  setup: {
    where: "GoCardless dashboard → Developers → Create → Webhook endpoint",
    steps: [
      "Choose or generate a secret, and save it on the connection.",
      "Create an endpoint with the URL and the same secret.",
    ],
  },
  secret: { name: "Secret", where: "You set it on the endpoint, or GoCardless generates one.", chosenByUser: true },
  testedAgainst: "GoCardless's Node.js SDK, which verifies and parses Hookyard's test events.",
  timeoutSeconds: null,
  retries: { policy: "Retries with backoff. A request can also be sent again from the dashboard.", keepsTrying: null },
  notes: [
    "One request can hold events of different types. Turn on splitting batches to route them by type.",
    "The signature's header has the same name as in Standard Webhooks, but the scheme is another.",
  ],
  unchecked: ["setup", "retries", "events", "sample"],

  scheme: signature({ header: "Webhook-Signature" }),
  batch,
  type: typeOfItems(batch, (event) => joinType(textAt(event, "resource_type"), textAt(event, "action"))),
  deduplication: sameItems(batch, "The `id` of each of `events` is the same.", (event) => [textAt(event, "id")]),
  events: {
    "payments.confirmed": "A payment was collected.",
    "payments.created": "A payment was created.",
    "payments.submitted": "A payment was submitted to the banks.",
    "payments.paid_out": "A payment was paid out to you.",
    "payments.failed": "A payment failed.",
    "payments.cancelled": "A payment was cancelled.",
    "payments.charged_back": "A payment was charged back.",
    "mandates.created": "A mandate was created.",
    "mandates.active": "A mandate is ready for payments.",
    "mandates.failed": "A mandate could not be set up.",
    "mandates.cancelled": "A mandate was cancelled.",
    "mandates.expired": "A mandate expired.",
    "subscriptions.created": "A subscription was created.",
    "subscriptions.payment_created": "A subscription made a payment.",
    "subscriptions.cancelled": "A subscription was cancelled.",
    "refunds.created": "A refund was created.",
    "refunds.paid": "A refund was paid.",
    "payouts.paid": "A payout was sent.",
    "billing_requests.fulfilled": "A customer completed a billing request.",
  },
  sample(type, make) {
    const [resource_type = "", action = ""] = type.split(".");
    const resource = resource_type.replace(/s$/, "");
    const event = {
      id: make.id("EV"),
      created_at: make.time,
      resource_type,
      action,
      links: { [resource]: make.id() },
      details: { origin: "gocardless", cause: `${resource}_${action}`, description: "A test event." },
      metadata: {},
      resource_metadata: { order: "ORDER-2048" },
    };
    return { body: { events: [event], meta: { webhook_id: make.id("WB") } } };
  },
};
