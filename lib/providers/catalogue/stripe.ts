import { sameFields } from "../deduplication";
import type { Provider } from "../definition";
import { signature, TIMED_PARTS } from "../schemes/signature";

export const stripe: Provider = {
  id: "stripe",
  name: "Stripe",
  docsUrl: "https://docs.stripe.com/webhooks",
  group: "common",
  reports: "Payments, invoices, subscriptions and disputes.",
  setup: {
    where: "Stripe Dashboard → Developers → Webhooks",
    steps: [
      "Add an endpoint with the URL, and pick the events. Live mode and each sandbox have their own.",
      "Reveal its signing secret, and save it on the connection with its whsec_ prefix.",
    ],
  },
  secret: { name: "Signing secret", where: "On the endpoint's page. The whole string is the key." },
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
    const data = { object: { id: make.id(), object: type.split(".").at(-2) ?? type, currency: "eur" } };
    return { body: { id: make.id("evt_"), object: "event", type, created: make.seconds, livemode: false, data } };
  },
};
