import { sameUnsignedHeader } from "../deduplication";
import type { Provider } from "../definition";
import { signature } from "../schemes/signature";

export const razorpay: Provider = {
  id: "razorpay",
  name: "Razorpay",
  docsUrl: "https://razorpay.com/docs/webhooks/",
  group: "payments",
  reports: "Payments, orders, refunds, subscriptions and settlements.",
  setup: {
    where: "Razorpay Dashboard → Accounts & Settings → Webhooks",
    steps: [
      "Choose or generate a secret, and save it on the connection.",
      "Add a webhook with the URL and the same secret, and pick the events. Test and live mode each have their own.",
    ],
  },
  secret: { name: "Webhook secret", where: "You set it on the webhook.", chosenByUser: true, optional: true },
  testedAgainst: "Razorpay's Node.js SDK, which verifies Hookyard's test events, and a signed example from it.",
  timeoutSeconds: 5,
  retries: { policy: "Retries with backoff.", keepsTrying: "about 24 hours" },
  stopsSending: {
    when: "A webhook is disabled after 24 hours of failures.",
    resume: "Enable it again under Accounts & Settings → Webhooks.",
  },
  notes: [
    "After you change the secret, retries are still signed with the old one. Keep it on the connection for a day.",
  ],
  unchecked: ["setup", "retries", "events", "sample"],

  scheme: signature({ header: "X-Razorpay-Signature" }),
  type: "event",
  deduplication: sameUnsignedHeader("X-Razorpay-Event-Id"),
  events: {
    "payment.captured": "A payment was captured.",
    "payment.authorized": "A payment was authorised.",
    "payment.failed": "A payment failed.",
    "payment.dispute.created": "A payment was disputed.",
    "order.paid": "An order was paid.",
    "payment_link.paid": "A payment link was paid.",
    "invoice.paid": "An invoice was paid.",
    "refund.created": "A refund was created.",
    "refund.processed": "A refund was made.",
    "refund.failed": "A refund failed.",
    "subscription.activated": "A subscription became active.",
    "subscription.charged": "A subscription was charged.",
    "subscription.halted": "A subscription stopped after failed charges.",
    "subscription.cancelled": "A subscription was cancelled.",
    "settlement.processed": "Money was settled to your bank account.",
  },
  sample(event, make) {
    const [entity = "", status = ""] = event.split(".").slice(-2);
    const common = { amount: 420_000, currency: "INR", notes: { order: "ORDER-2048" }, created_at: make.seconds };
    const payment = {
      id: make.id("pay_"),
      entity: "payment",
      ...common,
      status: entity === "payment" ? status : "captured",
      order_id: make.id("order_"),
      method: "upi",
      email: "customer@example.com",
      contact: "+919000000000",
      error_code: event === "payment.failed" ? "BAD_REQUEST_ERROR" : null,
    };
    const subject = { id: make.id(`${entity}_`), entity, ...common, status };
    const payload = { [entity]: { entity: subject }, payment: { entity: payment } };
    return {
      body: {
        entity: "event",
        account_id: "acc_test",
        event,
        contains: Object.keys(payload),
        payload,
        created_at: make.seconds,
      },
      headers: { "x-razorpay-event-id": make.id() },
    };
  },
};
