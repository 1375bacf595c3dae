import type { JsonObject } from "@/lib/base/json";
import { sameUnsignedHeader } from "../deduplication";
import type { Provider } from "../definition";
import { headerOf } from "../headers";
import type { SampleValues } from "../sample-values";
import { orElse } from "../schemes/scheme";
import { signature } from "../schemes/signature";

const signedIn = (header: string) => signature({ header, encodings: ["base64"] });

function detailsOf(topic: string, make: SampleValues): JsonObject {
  const customer = { email: "customer@example.com", first_name: "A", last_name: "Customer" };
  const item = { id: make.number(), sku: "MUG-1", title: "Mug", quantity: 2, price: "21.00" };
  const order = {
    name: "#1042",
    order_number: 1042,
    email: customer.email,
    currency: "EUR",
    total_price: "42.00",
    financial_status: "paid",
    fulfillment_status: topic === "orders/fulfilled" ? "fulfilled" : null,
    tags: "",
    test: true,
    customer,
    shipping_address: { address1: "1 High Street", city: "Leeds", zip: "LS1 1AA", country_code: "GB" },
    line_items: [item],
  };
  const tracking = { tracking_company: "UPS", tracking_number: make.trackingNumber(), shipment_status: "in_transit" };
  const details = new Map<string | undefined, JsonObject>([
    ["orders", order],
    ["fulfillments", { order_id: make.number(), status: "success", ...tracking, line_items: [item] }],
    ["refunds", { order_id: make.number(), refund_line_items: [{ quantity: 1, subtotal: 21, line_item: item }] }],
    ["products", { title: "Mug", handle: "mug", status: "active", variants: [{ sku: "MUG-1", price: "21.00" }] }],
    ["customers", customer],
    ["inventory_levels", { inventory_item_id: make.number(), location_id: make.number(), available: 12 }],
  ]);
  return details.get(topic.split("/")[0]) ?? { name: "Shop", domain: "shop.example.com" };
}

export const shopify: Provider = {
  id: "shopify",
  name: "Shopify",
  docsUrl: "https://shopify.dev/docs/apps/build/webhooks",
  group: "commerce",
  reports: "Orders, fulfilments, products and customers of a store.",
  setup: {
    where: "Shopify admin → Settings → Notifications → Webhooks",
    steps: [
      "Create a webhook for each event, with the URL and JSON as its format.",
      "Copy the signing key shown under the list, and save it on the connection. An app uses its client secret.",
    ],
  },
  secret: { name: "Signing key", where: "Under the list of webhooks. For an app's webhooks it is the client secret." },
  timeoutSeconds: 5,
  retries: { policy: "8 retries, with backoff.", keepsTrying: "4 hours" },
  stopsSending: {
    when: "A subscription whose retries keep failing may be removed.",
    resume: "Create the webhook again, in the Shopify admin or through the Admin API.",
  },
  notes: ["The type is `X-Shopify-Topic`, which is not signed.", "Shopify has many more topics than those listed."],

  scheme: orElse(
    signedIn("X-Shopify-Hmac-Sha256"),
    signedIn("Shopify-Hmac-Sha256"),
    "Each of Shopify's headers may also come without `X-`.",
  ),
  testMode: { path: "test", equals: true },
  type: ({ headers }) => headerOf(headers, "x-shopify-topic", "shopify-topic"),
  deduplication: sameUnsignedHeader("X-Shopify-Webhook-Id", "Shopify-Webhook-Id"),
  events: {
    "orders/create": "An order was placed.",
    "orders/updated": "An order changed.",
    "orders/paid": "An order was paid.",
    "orders/fulfilled": "An order was shipped in full.",
    "orders/cancelled": "An order was cancelled.",
    "fulfillments/create": "A fulfilment was created.",
    "fulfillments/update": "A fulfilment changed.",
    "refunds/create": "A refund was made.",
    "products/create": "A product was added.",
    "products/update": "A product changed.",
    "customers/create": "A customer was added.",
    "inventory_levels/update": "A stock level changed.",
    "app/uninstalled": "The store removed the app.",
  },
  sample: (topic, make) => ({
    body: { id: make.number(), created_at: make.time, updated_at: make.time, ...detailsOf(topic, make) },
    headers: {
      "x-shopify-topic": topic,
      "x-shopify-webhook-id": make.uuid(),
      "x-shopify-shop-domain": "shop.example.com",
    },
  }),
};
