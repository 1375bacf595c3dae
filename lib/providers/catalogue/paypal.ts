import { crc32 } from "node:zlib";
import type { JsonObject } from "@/lib/base/json";
import { sameFields } from "../deduplication";
import type { Provider } from "../definition";
import { headerOf } from "../headers";
import { urlMatching, type KeySource } from "../schemes/public-keys";
import { onlyIf } from "../schemes/scheme";
import { signature } from "../schemes/signature";

const ALGORITHM = "SHA256withRSA";

const certificates: KeySource = {
  locate({ headers }) {
    const host = /^api(-m)?(\.sandbox)?\.paypal\.com$/;
    const url = urlMatching(headerOf(headers, "paypal-cert-url"), host, /^\/v1\/notifications\/certs\/[\w-]+$/);
    return url === undefined ? undefined : { url };
  },
  accepts: ({ subject }) => /^CN=messageverificationcerts(\.[\w-]+)*\.paypal\.com$/m.test(subject),
};

const signed = signature({
  header: "PayPal-Transmission-Sig",
  encodings: ["base64"],
  publicKey: "rsa",
  fetchedFrom: certificates,
  signs: "{header:paypal-transmission-id}|{header:paypal-transmission-time}|{secret}|<CRC-32 of the body>",
  text({ headers }, { body, secret }) {
    const id = headerOf(headers, "paypal-transmission-id");
    const time = headerOf(headers, "paypal-transmission-time");
    return id && time ? [`${id}|${time}|`, secret, `|${crc32(body)}`] : undefined;
  },
});

export const paypal: Provider = {
  id: "paypal",
  name: "PayPal",
  docsUrl: "https://developer.paypal.com/api/rest/webhooks/",
  group: "payments",
  reports: "Payments, orders, subscriptions, disputes and payouts.",
  setup: {
    where: "PayPal Developer Dashboard → Apps & Credentials → your app → Webhooks",
    steps: [
      "Add a webhook with the URL, which must be HTTPS on port 443, and pick the events.",
      "Copy the webhook's ID, and save it on the connection as its secret.",
    ],
  },
  secret: {
    name: "Webhook ID",
    where: "Beside the webhook. It is part of what PayPal signs, and proves your account.",
  },
  proves:
    "PayPal sent the request to this webhook. The signature covers only a CRC-32 of the body, so it is never shown or forwarded.",
  testedAgainst:
    "Signatures written out from the vendor's documentation and SDKs, under certificates made for the tests. No certificate of PayPal's own has been tried.",
  timeoutSeconds: null,
  retries: { policy: "Up to 25 retries.", keepsTrying: "about 3 days" },
  notes: [
    "The certificate is fetched only over HTTPS from PayPal's API hosts. Its dates and its name are checked, and that connection stands in for its chain.",
    "PayPal's simulator signs for everyone with the ID `WEBHOOK_ID`. Save that only on a connection that you use for tests.",
  ],
  unconfirmed: ["The hosts and the path of the certificates, and that `SHA256withRSA` is the only algorithm."],
  unchecked: ["setup", "events", "sample"],

  scheme: {
    ...onlyIf(signed, ({ headers }) => headerOf(headers, "paypal-auth-algo") === ALGORITHM),
    // It is easy to make another body with the same CRC-32, so anyone who saw the signature could forge an event.
    secretHeaders: signed.headers,
  },
  type: "event_type",
  deduplication: sameFields("id"),
  events: {
    "PAYMENT.CAPTURE.COMPLETED": "A payment was captured.",
    "PAYMENT.CAPTURE.PENDING": "A capture is pending.",
    "PAYMENT.CAPTURE.DECLINED": "A capture was declined.",
    "PAYMENT.CAPTURE.REFUNDED": "A payment was refunded.",
    "PAYMENT.CAPTURE.REVERSED": "PayPal reversed a payment.",
    "PAYMENT.AUTHORIZATION.CREATED": "A payment was authorised.",
    "PAYMENT.AUTHORIZATION.VOIDED": "An authorisation was voided.",
    "PAYMENT.SALE.COMPLETED": "A sale or a subscription's payment was completed.",
    "CHECKOUT.ORDER.APPROVED": "A buyer approved an order.",
    "CHECKOUT.ORDER.COMPLETED": "An order was completed.",
    "BILLING.SUBSCRIPTION.CREATED": "A subscription was created.",
    "BILLING.SUBSCRIPTION.ACTIVATED": "A subscription became active.",
    "BILLING.SUBSCRIPTION.SUSPENDED": "A subscription was suspended.",
    "BILLING.SUBSCRIPTION.CANCELLED": "A subscription was cancelled.",
    "BILLING.SUBSCRIPTION.PAYMENT.FAILED": "A subscription's payment failed.",
    "CUSTOMER.DISPUTE.CREATED": "A payment was disputed.",
    "CUSTOMER.DISPUTE.RESOLVED": "A dispute was resolved.",
    "INVOICING.INVOICE.PAID": "An invoice was paid.",
  },
  sample(event_type, make) {
    const [, subject = "", status = ""] = event_type.split(".");
    const amount = { currency_code: "USD", value: "42.00" };
    const purchase = { amount, invoice_id: "ORDER-2048", custom_id: "customer-7" };
    const payer = { email_address: "customer@example.com", name: { given_name: "Test", surname: "Customer" } };
    const details: Record<string, JsonObject> = {
      ORDER: { intent: "CAPTURE", payer, purchase_units: [{ reference_id: "default", ...purchase }] },
      SUBSCRIPTION: { plan_id: make.id("P-"), custom_id: purchase.custom_id, subscriber: payer },
      DISPUTE: { dispute_id: make.id("PP-D-"), reason: "MERCHANDISE_OR_SERVICE_NOT_RECEIVED", dispute_amount: amount },
      SALE: {
        state: "completed",
        amount: { total: amount.value, currency: "USD" },
        billing_agreement_id: make.id("I-"),
      },
    };
    const payment = { ...purchase, supplementary_data: { related_ids: { order_id: make.id() } } };
    const resource = {
      id: make.id(),
      status,
      create_time: make.time,
      ...(Object.hasOwn(details, subject) ? details[subject] : payment),
    };
    const resource_type = subject === "ORDER" ? "checkout-order" : subject.toLowerCase();
    const envelope = { id: make.id("WH-"), event_version: "1.0", create_time: make.time, summary: "A test event" };
    return {
      body: { ...envelope, event_type, resource_type, resource_version: "2.0", resource, links: [] },
      headers: {
        "paypal-transmission-id": make.uuid(),
        "paypal-transmission-time": `${make.time.slice(0, 19)}Z`,
        "paypal-auth-algo": ALGORITHM,
        "paypal-cert-url": "https://api.paypal.com/v1/notifications/certs/CERT-example",
      },
    };
  },
};
