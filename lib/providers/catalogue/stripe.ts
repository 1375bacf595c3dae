import type { JsonObject } from "@/lib/base/json";
import { sameFields } from "../deduplication";
import type { Provider } from "../definition";
import { signature, TIMED_PARTS } from "../schemes/signature";

export const stripe: Provider = {
  id: "stripe",
  name: "Stripe",
  docsUrl: "https://docs.stripe.com/webhooks",
  group: "payments",
  reports: "Payments, invoices, subscriptions and disputes.",
  setup: {
    where: "Stripe Dashboard → Developers → Webhooks",
    steps: [
      "Add an endpoint with the URL, and pick the events. Live mode and each sandbox have their own.",
      "Reveal its signing secret, and save it on the connection with its whsec_ prefix.",
    ],
  },
  secret: { name: "Signing secret", where: "On the endpoint's page. The whole string is the key." },
  testedAgainst: "Requests signed by the `stripe` library.",
  timeoutSeconds: null,
  retries: { policy: "Retries with backoff in live mode, and 3 times in a sandbox.", keepsTrying: "3 days" },
  stopsSending: {
    when: "An endpoint that fails for days on end is disabled, after a warning by email.",
    resume: "Enable the endpoint again on its page in the Stripe Dashboard.",
  },
  highlights: [{ label: "Live mode", path: "livemode" }],
  notes: ["Stripe has many more event types than those listed."],

  scheme: signature({ ...TIMED_PARTS, header: "Stripe-Signature" }),
  type: "type",
  testMode: { path: "livemode", equals: false },
  deduplication: sameFields("id"),
  events: {
    "payment_intent.succeeded": "A payment went through.",
    "payment_intent.payment_failed": "A payment failed.",
    "checkout.session.completed": "A customer finished Checkout.",
    "charge.succeeded": "A charge went through.",
    "charge.refunded": "A charge was refunded, in whole or in part.",
    "charge.dispute.created": "A customer disputed a charge.",
    "customer.created": "A customer was added.",
    "customer.subscription.created": "A subscription began.",
    "customer.subscription.updated": "A subscription changed.",
    "customer.subscription.deleted": "A subscription ended.",
    "invoice.paid": "An invoice was paid.",
    "invoice.payment_failed": "An invoice could not be collected.",
    "payout.paid": "A payout should have reached the bank.",
  },
  sample(type, make) {
    const kind = type.startsWith("checkout.") ? "checkout.session" : (type.split(".").at(-2) ?? type);
    const common = { id: make.id(), object: kind, created: make.seconds, livemode: false, metadata: { order: "1042" } };
    const money = { currency: "eur", customer: make.id("cus_") };
    const failed = type.endsWith("payment_failed");
    const details = new Map<string, JsonObject>([
      ["customer", { email: "customer@example.com", name: "A customer" }],
      [
        "checkout.session",
        { ...money, amount_total: 4200, mode: "payment", payment_status: "paid", status: "complete" },
      ],
      ["invoice", { ...money, amount_due: 4200, amount_paid: failed ? 0 : 4200, status: failed ? "open" : "paid" }],
      [
        "subscription",
        { ...money, status: type.endsWith("deleted") ? "canceled" : "active", cancel_at_period_end: false },
      ],
      [
        "dispute",
        { currency: "eur", amount: 4200, charge: make.id("ch_"), reason: "fraudulent", status: "needs_response" },
      ],
      ["payout", { currency: "eur", amount: 4200, arrival_date: make.seconds, status: "paid" }],
    ]);
    const payment = { ...money, amount: 4200, status: failed ? "requires_payment_method" : "succeeded" };
    const data = { object: { ...common, ...(details.get(kind) ?? payment) } };
    const delivery = { pending_webhooks: 1, request: { id: make.id("req_"), idempotency_key: make.uuid() } };
    return {
      body: { id: make.id("evt_"), object: "event", type, created: make.seconds, livemode: false, ...delivery, data },
    };
  },
};
