import { sameFields } from "../deduplication";
import type { Provider } from "../definition";
import { signature } from "../schemes/signature";

export const checkoutCom: Provider = {
  id: "checkout-com",
  name: "Checkout.com",
  docsUrl: "https://www.checkout.com/docs/developer-resources/event-notifications/receive-webhooks",
  group: "payments",
  reports: "Payments, refunds, authentication and disputes.",
  setup: {
    where: "Checkout.com Dashboard → Developers → Webhooks",
    steps: [
      "Create a configuration with the URL, and pick the events.",
      "Generate a signature key there, and save it on the connection. The authorization header key is not needed.",
    ],
  },
  secret: { name: "Signature key", where: "In the webhook's configuration, or in the webhook action of its workflow." },
  timeoutSeconds: null,
  retries: { policy: "8 retries with backoff, in no fixed order.", keepsTrying: "about 30 hours" },
  unconfirmed: ["The fields `type` and `id`, which are taken from recorded examples."],
  unchecked: ["setup", "events", "sample"],

  scheme: signature({ header: "Cko-Signature" }),
  type: "type",
  deduplication: sameFields("id"),
  events: {
    payment_captured: "A payment was captured.",
    payment_approved: "A payment was authorised.",
    payment_declined: "A payment was declined.",
    payment_pending: "A payment is waiting for the customer or the bank.",
    payment_expired: "A payment expired.",
    payment_voided: "An authorisation was voided.",
    payment_capture_declined: "A capture was declined.",
    payment_refunded: "A payment was refunded.",
    payment_refund_declined: "A refund was declined.",
    card_verified: "A card was verified.",
    authentication_started: "3-D Secure began.",
    authentication_approved: "3-D Secure succeeded.",
    dispute_received: "A payment was disputed.",
    dispute_evidence_required: "A dispute needs evidence.",
    dispute_won: "A dispute was won.",
    dispute_lost: "A dispute was lost.",
  },
  sample(type, make) {
    const id = make.id("evt_");
    const declined = type.endsWith("declined");
    const payment = {
      id: make.id("pay_"),
      action_id: make.id("act_"),
      processed_on: make.time,
      response_code: declined ? "20051" : "10000",
      response_summary: declined ? "Insufficient Funds" : "Approved",
      source: { type: "card", scheme: "VISA", last_4: "4242" },
      customer: { id: make.id("cus_"), email: "customer@example.com" },
    };
    const dispute = { id: make.id("dsp_"), payment_id: payment.id, category: "fraudulent", date: make.time };
    const data = {
      ...(type.startsWith("dispute_") ? dispute : payment),
      reference: "ORDER-2048",
      amount: 4200,
      currency: "EUR",
      metadata: {},
    };
    const _links = { self: { href: `https://api.sandbox.checkout.com/workflows/events/${id}` } };
    return { body: { id, type, version: "1.0.0", created_on: make.time, data, _links } };
  },
};
