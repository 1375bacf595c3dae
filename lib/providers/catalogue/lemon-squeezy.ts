import type { JsonObject } from "@/lib/base/json";
import { sameBytes } from "../deduplication";
import type { Provider } from "../definition";
import type { SampleValues } from "../sample-values";
import { signature } from "../schemes/signature";

function sampleResource(event: string, make: SampleValues): [type: string, attributes: JsonObject] {
  const product = { product_id: 1, variant_id: 1, product_name: "Pro plan", variant_name: "Monthly" };
  const payment = {
    status: event.endsWith("refunded") ? "refunded" : "paid",
    currency: "USD",
    subtotal: 4200,
    tax: 0,
    total: 4200,
  };
  if (event.startsWith("subscription_payment_")) {
    return ["subscription-invoices", { subscription_id: 1, billing_reason: "renewal", ...payment }];
  }
  if (event.startsWith("subscription_")) {
    const status = /_(cancelled|expired|paused)$/.exec(event)?.[1] ?? "active";
    return ["subscriptions", { order_id: 2048, ...product, status, renews_at: make.soon, ends_at: null }];
  }
  if (event.startsWith("license_key_")) {
    return ["license-keys", { order_id: 2048, key_short: "XXXX-TEST", status: "inactive", activation_limit: 3 }];
  }
  return ["orders", { identifier: make.uuid(), order_number: 2048, ...payment, first_order_item: product }];
}

export const lemonSqueezy: Provider = {
  id: "lemon-squeezy",
  name: "Lemon Squeezy",
  docsUrl: "https://docs.lemonsqueezy.com/help/webhooks",
  group: "payments",
  reports: "Orders, subscriptions and licence keys.",
  setup: {
    where: "Lemon Squeezy → Settings → Webhooks",
    steps: [
      "Choose a secret of 6 to 40 characters, and save it on the connection.",
      "Add a webhook with the URL and the same secret, and pick the events. Test and live mode each have their own.",
    ],
  },
  secret: { name: "Signing secret", where: "You set it on the webhook. It may have at most 40 characters." },
  timeoutSeconds: null,
  retries: { policy: "3 retries, after any response other than 200.", keepsTrying: "about 3 minutes" },
  notes: ["`data.id` names the order or subscription, not the event."],
  unconfirmed: ["That a retry has the same bytes."],
  unchecked: ["setup", "sample"],

  scheme: signature({ header: "X-Signature" }),
  type: "meta.event_name",
  deduplication: sameBytes,
  testMode: { path: "meta.test_mode", equals: true },
  events: {
    order_created: "An order was placed.",
    order_refunded: "An order was refunded.",
    subscription_created: "A subscription began.",
    subscription_updated: "A subscription changed.",
    subscription_cancelled: "A subscription was cancelled, and runs until the end of its period.",
    subscription_resumed: "A cancelled subscription was resumed.",
    subscription_expired: "A subscription ended.",
    subscription_paused: "A subscription's payments were paused.",
    subscription_unpaused: "A subscription's payments began again.",
    subscription_payment_success: "A subscription was paid.",
    subscription_payment_failed: "A subscription's payment failed.",
    subscription_payment_recovered: "A subscription was paid after a failure.",
    subscription_payment_refunded: "A subscription's payment was refunded.",
    license_key_created: "A licence key was created.",
    license_key_updated: "A licence key changed.",
  },
  sample(event_name, make) {
    const [type, details] = sampleResource(event_name, make);
    const customer = { store_id: 1, customer_id: 7, user_name: "Test Customer", user_email: "customer@example.com" };
    const attributes = { ...customer, ...details, created_at: make.time, updated_at: make.time, test_mode: true };
    const meta = { event_name, test_mode: true, custom_data: { order: "ORDER-2048" } };
    return {
      body: { meta, data: { type, id: String(make.number()), attributes } },
      headers: { "x-event-name": event_name },
    };
  },
};
