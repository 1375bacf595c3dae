import type { JsonObject } from "@/lib/base/json";
import { sameUnsignedHeader } from "../deduplication";
import type { Provider } from "../definition";
import { jsonResponse } from "../responses";
import type { SampleValues } from "../sample-values";
import { signature } from "../schemes/signature";
import { itemsOf } from "../shipments";

function sampleFields(type: string, make: SampleValues): JsonObject {
  const order = { order_number: "ORDER-2048", order_uuid: make.id() };
  const line_items = [{ sku: "TEAPOT-1", quantity: 1, package: "Package #1" }];
  if (type.startsWith("Inventory")) {
    return { account_id: make.number(), inventory: [{ sku: "TEAPOT-1", inventory: "41", on_hand: "42" }] };
  }
  if (type !== "Shipment Update") return { ...order, order_id: make.number(), items: line_items };
  const tracking_number = make.trackingNumber();
  const fulfillment = {
    shipment_id: make.number(),
    warehouse: "Primary",
    ...order,
    partner_order_id: order.order_number,
    tracking_number,
    shipping_carrier: "UPS",
    shipping_method: "Ground",
    line_items,
    created_at: make.time.slice(0, 19).replace("T", " "),
  };
  const packages = [{ shipping_label: { tracking_number, tracking_url: "https://example.com/track" }, line_items }];
  return { fulfillment, total_packages: 1, packages };
}

export const shiphero: Provider = {
  id: "shiphero",
  name: "ShipHero",
  docsUrl: "https://developer.shiphero.com/webhooks/",
  group: "parcels",
  reports: "A warehouse's shipments, stock, purchase orders and returns.",
  setup: {
    where: "ShipHero's GraphQL API",
    steps: [
      "Create a webhook with `webhook_create`. Its `name` is the event type, and each type needs its own.",
      "Copy `shared_signature_secret` from the response, and save it on the connection. It is shown only once.",
    ],
    command: `curl https://public-api.shiphero.com/graphql \\
  -H "Authorization: Bearer $SHIPHERO_TOKEN" -H "Content-Type: application/json" \\
  -d '{"query": "mutation { webhook_create(data: {name: \\"Shipment Update\\", url: \\"{url}\\", shop_name: \\"hookyard\\"}) { webhook { shared_signature_secret } } }"}'`,
  },
  secret: { name: "Shared signature secret", where: "In the response of `webhook_create`." },
  timeoutSeconds: 10,
  retries: { policy: "5 retries.", keepsTrying: null },
  stopsSending: {
    when: "A webhook that keeps failing is disabled.",
    resume: "Enable or create it again through the API.",
  },
  notes: ["Do not subscribe to `Generate Label`, which waits for a label in the response."],
  unconfirmed: [
    "The signature's encoding and key, the `X-Shiphero-Message-ID` header, and the command.",
    "Where each package has its tracking number, and that `test` marks a test.",
  ],
  unchecked: ["setup", "events", "sample"],

  scheme: signature({ header: "X-Shiphero-Hmac-Sha256", encodings: ["base64"] }),
  response: jsonResponse({ code: "200", Status: "Success" }),
  type: "webhook_type",
  deduplication: sameUnsignedHeader("X-Shiphero-Message-ID"),
  testMode: { path: "test", equals: "1" },
  events: {
    "Shipment Update": "An order was fulfilled.",
    "Inventory Update": "Stock levels changed.",
    "Inventory Change": "One product's stock was adjusted.",
    "Order Allocated": "Stock was set aside for an order.",
    "Order Deallocated": "An order's stock was released.",
    "Order Packed Out": "An order was packed.",
    "Order Canceled": "An order was cancelled.",
    "Package Added": "A package was added to an order.",
    "Capture Payment": "An order's payment is due to be captured.",
    "PO Update": "A purchase order changed.",
    "Return Update": "A return changed.",
    "Tote Complete": "A tote has been picked.",
    "Tote Cleared": "A tote was emptied.",
    "Shipment ASN": "A shipment has an advance shipping notice.",
    "Automation Rules": "An automation rule ran.",
  },
  sample: (webhook_type, make) => ({
    body: { test: "0", webhook_type, ...sampleFields(webhook_type, make) },
    headers: { "x-shiphero-message-id": make.uuid() },
  }),
  shipments: {
    summary:
      "Only `Shipment Update` is read. It is `pending` at the time of arrival, for `fulfillment.tracking_number` and the number of each of `packages`.",
    scope: "team",
    statuses: { "Shipment Update": "pending" },
    read(at, type) {
      if (type !== "Shipment Update") return undefined;
      const labels = itemsOf(at("packages")).map(
        (each) => each("shipping_label.tracking_number") ?? each("tracking_number"),
      );
      // An order that is collected has a word such as "Pickup" as its number, which must not join different orders.
      const numbers = [...new Set([at("fulfillment.tracking_number"), ...labels])].filter(
        (number) => typeof number === "number" || (typeof number === "string" && /\d/.test(number)),
      );
      const order = { orderReference: at("fulfillment.order_number"), carrier: at("fulfillment.shipping_carrier") };
      return numbers.map((reference) => ({ reference, word: type, ...order }));
    },
  },
};
