import type { JsonObject } from "@/lib/base/json";
import { ONE_HOUR } from "../deduplication";
import type { Provider } from "../definition";
import { headerOf } from "../headers";
import { emptyResponse } from "../responses";
import type { SampleValues } from "../sample-values";
import { signature } from "../schemes/signature";

const NAMED_ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

/** WordPress stores the secret with these five characters escaped, and unescapes them before it signs. */
function withoutEntities(secret: string): Buffer {
  const decoded = secret.replace(
    /&(?:(amp|lt|gt|quot|apos)|#0*(34|38|39|60|62)|#x0*(22|26|27|3c|3e));/gi,
    (entity, name, decimal, hex) =>
      name ? (NAMED_ENTITIES[name] ?? entity) : String.fromCharCode(decimal ? Number(decimal) : parseInt(hex, 16)),
  );
  return Buffer.from(decoded);
}

const RESOURCES = { order: "An order", product: "A product", customer: "A customer", coupon: "A coupon" };

const TOPICS = Object.entries(RESOURCES).flatMap(([resource, subject]) =>
  ["created", "updated", "deleted", "restored"]
    .filter((change) => resource !== "customer" || change !== "restored")
    .map((change) => [`${resource}.${change}`, `${subject} was ${change}.`]),
);

function sampleResource(resource: string, make: SampleValues): JsonObject {
  const person = { first_name: "Test", last_name: "Customer" };
  const address = { ...person, address_1: "1 Example Street", city: "Leeds", postcode: "LS1 1AA", country: "GB" };
  const addresses = { billing: { ...address, email: "customer@example.com", phone: "" }, shipping: address };
  if (resource === "customer") return { ...person, email: "customer@example.com", role: "customer", ...addresses };
  if (resource === "coupon") return { code: "welcome10", amount: "10.00", discount_type: "percent", usage_count: 0 };
  const teapot = { name: "Teapot", sku: "TEAPOT-1" };
  if (resource === "product") {
    return {
      ...teapot,
      type: "simple",
      status: "publish",
      price: "38.00",
      stock_quantity: 12,
      stock_status: "instock",
    };
  }
  return {
    number: "2048",
    status: "processing",
    currency: "GBP",
    total: "42.00",
    total_tax: "0.00",
    shipping_total: "4.00",
    customer_id: 7,
    payment_method: "stripe",
    ...addresses,
    line_items: [{ id: 1, product_id: make.number(), ...teapot, quantity: 1, price: 38, total: "38.00" }],
    shipping_lines: [{ id: 2, method_id: "flat_rate", method_title: "Flat rate", total: "4.00" }],
  };
}

export const woocommerce: Provider = {
  id: "woocommerce",
  name: "WooCommerce",
  docsUrl: "https://woocommerce.com/document/webhooks/",
  group: "commerce",
  reports: "A shop's orders, products, customers and coupons.",
  setup: {
    where: "WordPress admin → WooCommerce → Settings → Advanced → Webhooks",
    steps: [
      "Choose or generate a secret, and save it on the connection.",
      "Add an active webhook for each topic, with the URL as its delivery URL and the same secret.",
      "WooCommerce pings the URL when you save, and Hookyard responds to that ping.",
    ],
  },
  secret: { name: "Secret", where: "You set it on each webhook.", chosenByUser: true },
  testedAgainst: "Signatures written out from WooCommerce's source code.",
  timeoutSeconds: 60,
  retries: { policy: "It never retries.", keepsTrying: null },
  stopsSending: {
    when: "The seventh failure in a row disables the webhook.",
    resume: "Set its status to Active again, under Settings → Advanced → Webhooks.",
  },
  notes: [
    "The event type is in the `X-WC-Webhook-Topic` header, which is not signed.",
    "`X-WC-Webhook-Delivery-ID` is not used for deduplication, because different events of the same second share it.",
  ],
  unconfirmed: ["The deduplication rule, which is Hookyard's choice."],
  unchecked: ["setup", "timeout", "events", "sample"],

  scheme: signature({ header: "X-WC-Webhook-Signature", encodings: ["base64"], key: withoutEntities }),
  handshake: ({ method, payload }) =>
    method === "POST" && /^webhook_id=\d+$/.test(payload.text) ? { ...emptyResponse(), unsigned: true } : undefined,
  type: ({ headers }) => headerOf(headers, "x-wc-webhook-topic"),
  deduplication: {
    summary: "The topic and the signed bytes are the same, within an hour.",
    of: (_request, signedBody, type) => ({
      key: Buffer.concat([Buffer.from(JSON.stringify(type)), signedBody]),
      withinSeconds: ONE_HOUR,
    }),
  },
  events: Object.fromEntries(TOPICS),
  sample(topic, make) {
    const [resource = "", event = ""] = topic.split(".");
    const time = make.time.slice(0, 19);
    const details = {
      date_created_gmt: time,
      date_modified_gmt: time,
      ...sampleResource(resource, make),
      meta_data: [],
    };
    return {
      body: { id: make.number(), ...(event !== "deleted" && details) },
      headers: {
        "x-wc-webhook-topic": topic,
        "x-wc-webhook-resource": resource,
        "x-wc-webhook-event": event,
        "x-wc-webhook-source": "https://shop.example.com/",
        "x-wc-webhook-id": "1",
        "x-wc-webhook-delivery-id": make.id(),
      },
    };
  },
};
