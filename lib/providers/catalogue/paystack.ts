import type { JsonObject } from "@/lib/base/json";
import { sameBytes } from "../deduplication";
import type { Provider } from "../definition";
import { reserialised } from "../schemes/reserialised";
import { signature } from "../schemes/signature";

export const paystack: Provider = {
  id: "paystack",
  name: "Paystack",
  docsUrl: "https://paystack.com/docs/payments/webhooks/",
  group: "payments",
  reports: "Charges, transfers, refunds, subscriptions and disputes.",
  setup: {
    where: "Paystack Dashboard → Settings → API Keys & Webhooks",
    steps: [
      "Copy the secret key, and save it on the connection. That key can also move money, so save it only on a hub that you trust.",
      "Enter the URL as the webhook URL. Test and live mode each have their own key and URL.",
    ],
  },
  secret: { name: "Secret key", where: "Under API Keys & Webhooks. It is your API key, and can move money." },
  testedAgainst: "Signatures written out from Paystack's sample code.",
  timeoutSeconds: null,
  retries: {
    policy:
      "After any response other than 200, 4 attempts 3 min apart, and then one every hour. In test mode, one every hour for 10 hours.",
    keepsTrying: "72 hours",
  },
  unconfirmed: ["That a retry has the same bytes."],
  unchecked: ["setup", "events", "sample"],

  scheme: signature({ header: "X-Paystack-Signature", hash: "sha512", forms: [reserialised] }),
  type: "event",
  deduplication: sameBytes,
  testMode: { path: "data.domain", equals: "test" },
  events: {
    "charge.success": "A payment succeeded.",
    "charge.dispute.create": "A payment was disputed.",
    "charge.dispute.resolve": "A dispute was resolved.",
    "transfer.success": "A transfer succeeded.",
    "transfer.failed": "A transfer failed.",
    "transfer.reversed": "A transfer was reversed.",
    "refund.processed": "A refund was made.",
    "refund.failed": "A refund failed.",
    "subscription.create": "A subscription was created.",
    "subscription.not_renew": "A subscription will not renew.",
    "subscription.disable": "A subscription ended.",
    "invoice.create": "A subscription's next invoice was created.",
    "invoice.payment_failed": "An invoice could not be paid.",
    "paymentrequest.success": "A payment request was paid.",
  },
  sample(event, make) {
    const [subject = "", status = ""] = event.split(".");
    const customer = { customer_code: make.id("CUS_"), email: "customer@example.com", first_name: "Test" };
    const authorization = { channel: "card", card_type: "visa", last4: "4081", reusable: true };
    const details: Record<string, JsonObject> = {
      charge: { channel: "card", gateway_response: "Successful", paid_at: make.time, fees: 6300, authorization },
      transfer: { transfer_code: make.id("TRF_"), reason: "Payout", recipient: { name: "Test Supplier" } },
      refund: { transaction_reference: "ORDER-2048" },
      subscription: { subscription_code: make.id("SUB_"), next_payment_date: make.soon, plan: { interval: "monthly" } },
    };
    const data = {
      id: make.number(),
      domain: "test",
      status,
      reference: "ORDER-2048",
      amount: 420_000,
      currency: "NGN",
    };
    return { body: { event, data: { ...data, created_at: make.time, metadata: {}, customer, ...details[subject] } } };
  },
};
