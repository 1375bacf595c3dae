import { z } from "zod";
import type { JsonObject } from "@/lib/base/json";
import { sameFields } from "../deduplication";
import { configurable, type Provider } from "../definition";
import { plainText } from "../option-fields";
import { onlyIf } from "../schemes/scheme";
import { signature } from "../schemes/signature";

const options = z.strictObject({
  notificationUrl: plainText(2000)
    .regex(/^(https?:\/\/\S+)?$/, "must be a URL that starts with https://")
    .default("")
    .meta({
      title: "Notification URL",
      description:
        "The URL that is saved in the subscription, to the letter. Set it only if that is not the connection's URL.",
    }),
});

function schemeFor(notificationUrl: string) {
  const scheme = signature({
    header: "X-Square-HmacSha256-Signature",
    encodings: ["base64"],
    signs: "{url}{body}",
    text: ({ url }, { body }) => [notificationUrl || url, body],
  });
  // Nothing separates the URL from the body, so the start of a signed body could be moved to the end of the URL.
  return onlyIf(scheme, ({ url }) => !url.includes("{"));
}

export const square: Provider = {
  id: "square",
  name: "Square",
  docsUrl: "https://developer.squareup.com/docs/webhooks/overview",
  group: "payments",
  reports: "Payments, refunds, orders, invoices, customers and stock.",
  setup: {
    where: "Square Developer Console → your application → Webhooks → Subscriptions",
    steps: [
      "Add a subscription with the URL, and pick the events. Sandbox and production each have their own.",
      "Open the subscription, copy its signature key, and save it on the connection.",
    ],
  },
  secret: { name: "Signature key", where: "In the subscription's details." },
  testedAgainst: "A signed example from Square's Node.js SDK.",
  timeoutSeconds: 10,
  retries: { policy: "Retries with backoff.", keepsTrying: "about 24 hours" },
  stopsSending: {
    when: "A subscription is disabled after three weeks without a 2xx.",
    resume: "Enable it again on the application's Webhooks page.",
  },
  unchecked: ["setup", "timeout", "retries", "sample"],

  ...configurable(options, ({ notificationUrl }) => ({ scheme: schemeFor(notificationUrl) })),
  type: "type",
  deduplication: sameFields("event_id"),
  events: {
    "payment.updated": "A payment changed, for example to completed.",
    "payment.created": "A payment was created.",
    "refund.created": "A refund was created.",
    "refund.updated": "A refund changed.",
    "order.created": "An order was created.",
    "order.updated": "An order changed.",
    "order.fulfillment.updated": "An order's fulfilment changed.",
    "invoice.published": "An invoice was published.",
    "invoice.payment_made": "An invoice was paid.",
    "subscription.created": "A subscription was created.",
    "subscription.updated": "A subscription changed.",
    "dispute.created": "A payment was disputed.",
    "customer.created": "A customer was created.",
    "customer.updated": "A customer changed.",
    "inventory.count.updated": "Stock changed.",
    "catalog.version.updated": "The catalogue changed.",
  },
  sample(type, make) {
    const [resource = ""] = type.split(".", 1);
    const id = make.id();
    const sale = { order_id: make.id(), location_id: "LTEST", amount_money: { amount: 4200, currency: "USD" } };
    const card_details = { status: "CAPTURED", card: { card_brand: "VISA", last_4: "1111" } };
    const details: Record<string, JsonObject> = {
      payment: { ...sale, status: "COMPLETED", reference_id: "ORDER-2048", source_type: "CARD", card_details },
      refund: { ...sale, status: "COMPLETED", payment_id: make.id(), reason: "Damaged" },
      dispute: { ...sale, state: "EVIDENCE_REQUIRED", reason: "NOT_RECEIVED" },
      order: { order_id: id, location_id: "LTEST", state: "OPEN", version: 1 },
      invoice: { order_id: sale.order_id, invoice_number: "2048", status: "PAID" },
      subscription: { customer_id: make.id(), status: "ACTIVE" },
      customer: { given_name: "Test", family_name: "Customer", email_address: "customer@example.com" },
    };
    // An order's event holds a summary under its own name, such as `order_created`.
    const name = resource === "order" ? type.replaceAll(".", "_") : resource;
    const object = { [name]: { id, created_at: make.time, updated_at: make.time, ...details[resource] } };
    const data = { type: name, id, object };
    return { body: { merchant_id: "MTEST", type, event_id: make.uuid(), created_at: make.time, data } };
  },
};
