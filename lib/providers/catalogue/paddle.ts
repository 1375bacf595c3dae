import type { JsonObject } from "@/lib/base/json";
import { sameFields } from "../deduplication";
import type { Provider } from "../definition";
import type { SampleValues } from "../sample-values";
import { signature } from "../schemes/signature";

function sampleEntity(entity: string, change: string, make: SampleValues): JsonObject {
  const unit_price = { amount: "4200", currency_code: "USD" };
  const billing_cycle = { interval: "month", frequency: 1 };
  const price = { id: make.id("pri_"), product_id: make.id("pro_"), description: "Monthly", unit_price, billing_cycle };
  const sale = { customer_id: make.id("ctm_"), currency_code: "USD", collection_mode: "automatic" };
  const items = [{ price, quantity: 1 }];
  const totals = { subtotal: "4200", tax: "0", total: "4200", currency_code: "USD" };
  switch (entity) {
    case "transaction": {
      const status = ["billed", "paid", "completed", "past_due", "canceled"].includes(change) ? change : "ready";
      return {
        id: make.id("txn_"),
        status,
        ...sale,
        subscription_id: make.id("sub_"),
        items,
        details: { totals },
        payments: [],
      };
    }
    case "subscription": {
      const status = ["trialing", "past_due", "paused", "canceled"].includes(change) ? change : "active";
      return { id: make.id("sub_"), status, ...sale, items, billing_cycle, next_billed_at: make.soon };
    }
    case "adjustment":
      return { id: make.id("adj_"), action: "refund", status: "approved", transaction_id: make.id("txn_"), totals };
    case "customer":
      return { id: sale.customer_id, status: "active", name: "Test Customer", email: "customer@example.com" };
    default:
      return entity === "price" ? { ...price, status: "active" } : { id: make.id(), status: "active" };
  }
}

export const paddle: Provider = {
  id: "paddle",
  name: "Paddle",
  docsUrl: "https://developer.paddle.com/webhooks/overview",
  group: "payments",
  reports: "Transactions, subscriptions, customers and prices, from Paddle Billing.",
  setup: {
    where: "Paddle → Developer tools → Notifications",
    steps: [
      "Add a destination with the URL, and pick the events.",
      "Copy its secret key, with `pdl_ntfset_` at its start, and save it on the connection.",
    ],
  },
  secret: { name: "Secret key", where: "Shown when you edit the destination." },
  testedAgainst: "Paddle's Node.js SDK, which verifies Hookyard's test events, and a signed example from its Go SDK.",
  timeoutSeconds: 5,
  retries: { policy: "Up to 60 retries with backoff, and 3 in the sandbox.", keepsTrying: "about 3 days" },
  notes: [
    "Paddle Classic signs in another way, and is not supported.",
    "Paddle's SDKs disagree on the timestamp tolerance, so the default is Hookyard's choice.",
  ],
  unchecked: ["setup", "retries", "sample"],

  scheme: signature({
    header: "Paddle-Signature",
    separator: ";",
    timestampPrefix: "ts=",
    prefix: "h1=",
    signs: "{timestamp}:{body}",
  }),
  type: "event_type",
  deduplication: sameFields("event_id"),
  events: {
    "transaction.completed": "A transaction was paid and fully processed.",
    "transaction.created": "A transaction was created.",
    "transaction.updated": "A transaction changed.",
    "transaction.billed": "A transaction was invoiced.",
    "transaction.paid": "A transaction was paid.",
    "transaction.payment_failed": "An attempt to pay failed.",
    "transaction.past_due": "A transaction is overdue.",
    "transaction.canceled": "A transaction was cancelled.",
    "subscription.created": "A subscription was created.",
    "subscription.activated": "A subscription became active.",
    "subscription.trialing": "A subscription began its trial.",
    "subscription.updated": "A subscription changed.",
    "subscription.past_due": "A subscription has an overdue payment.",
    "subscription.paused": "A subscription was paused.",
    "subscription.resumed": "A subscription was resumed.",
    "subscription.canceled": "A subscription was cancelled.",
    "adjustment.created": "A refund, credit or chargeback was created.",
    "adjustment.updated": "A refund, credit or chargeback changed.",
    "customer.created": "A customer was created.",
    "customer.updated": "A customer changed.",
    "price.created": "A price was created.",
    "price.updated": "A price changed.",
    "payout.paid": "A payout was made.",
  },
  sample(event_type, make) {
    const [entity = "", change = ""] = event_type.split(".");
    const common = { custom_data: { order: "ORDER-2048" }, created_at: make.time, updated_at: make.time };
    const data = { ...sampleEntity(entity, change, make), ...common };
    return {
      body: { event_id: make.id("evt_"), event_type, occurred_at: make.time, notification_id: make.id("ntf_"), data },
    };
  },
};
