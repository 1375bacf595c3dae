import type { JsonObject } from "@/lib/base/json";
import type { Provider } from "../definition";
import { sameWebhookId, standardScheme } from "../schemes/standard-webhooks";

export const bigcommerce: Provider = {
  id: "bigcommerce",
  name: "BigCommerce",
  docsUrl: "https://developer.bigcommerce.com/docs/integrations/webhooks",
  group: "commerce",
  reports: "A store's orders, carts, products, customers and shipments.",
  setup: {
    where: "BigCommerce's API, with the token of your app or API account",
    steps: [
      "Save that app's client secret on the connection.",
      "Create a webhook with the URL for each scope. The URL must be HTTPS, on port 443.",
    ],
    command: `curl "https://api.bigcommerce.com/stores/$STORE_HASH/v3/hooks" \\
  -H "X-Auth-Token: $ACCESS_TOKEN" -H "Content-Type: application/json" \\
  -d '{"scope": "store/order/*", "destination": "{url}", "is_active": true}'`,
  },
  secret: { name: "Client secret", where: "With the credentials of the app or API account. It is used as text." },
  proves: "The request is for this app. `producer` names the store, which may be any that has installed the app.",
  testedAgainst: "The `standardwebhooks` library, as the signer.",
  timeoutSeconds: null,
  retries: { policy: "Retries with backoff.", keepsTrying: "about 48 hours" },
  stopsSending: {
    when: "A webhook is deactivated after 48 hours of failures.",
    resume: "Set `is_active` to true again, with PUT /v3/hooks/{id} in BigCommerce's API.",
  },
  highlights: [{ label: "Store", path: "producer" }],
  notes: [
    "An event has only the id of what changed.",
    "BigCommerce counts failures by domain. Below 90% success over two minutes and 100 requests, it pauses every webhook to the hub's domain for three minutes.",
  ],
  unconfirmed: [
    "That a retry keeps its `webhook-id`. The body's `hash` is not used, since two real updates may share it.",
  ],
  unchecked: ["setup", "retries", "events", "sample"],

  scheme: standardScheme("text"),
  type: "scope",
  deduplication: sameWebhookId,
  events: {
    "store/order/created": "An order was placed.",
    "store/order/updated": "An order changed.",
    "store/order/statusUpdated": "An order moved to another status.",
    "store/order/archived": "An order was archived.",
    "store/order/refund/created": "An order was refunded.",
    "store/order/transaction/created": "An order has a new payment transaction.",
    "store/shipment/created": "A shipment was created.",
    "store/shipment/updated": "A shipment changed.",
    "store/cart/created": "A cart was created.",
    "store/cart/abandoned": "A cart was abandoned.",
    "store/cart/converted": "A cart became an order.",
    "store/product/created": "A product was created.",
    "store/product/updated": "A product changed.",
    "store/product/deleted": "A product was deleted.",
    "store/product/inventory/updated": "A product's stock changed.",
    "store/customer/created": "A customer was created.",
    "store/customer/updated": "A customer changed.",
    "store/app/uninstalled": "The app was removed from a store.",
  },
  sample(scope, make) {
    const [, type = "store"] = scope.split("/");
    const id = make.number();
    const details: Record<string, JsonObject> = {
      "store/order/statusUpdated": { status: { previous_status_id: 11, new_status_id: 2 } },
      "store/order/refund/created": { refund: { refund_id: 1 } },
      "store/shipment/created": { orderId: 2048 },
      "store/shipment/updated": { orderId: 2048 },
      "store/cart/converted": { orderId: 2048 },
      "store/product/inventory/updated": { inventory: { product_id: id, method: "absolute", value: 12 } },
    };
    const data = { type, id: type === "cart" ? make.uuid() : id, ...details[scope] };
    return {
      body: { scope, store_id: "1001", producer: "stores/example", created_at: make.seconds, hash: make.id(), data },
      headers: { "webhook-id": make.uuid() },
    };
  },
};
