import type { JsonObject } from "@/lib/base/json";
import type { ShipmentStatus } from "@/lib/domain/shipments";
import type { Provider } from "../definition";
import { headerOf } from "../headers";
import type { SampleValues } from "../sample-values";
import { sameWebhookId, standardScheme } from "../schemes/standard-webhooks";
import { itemsOf, lookUp } from "../shipments";

const TRACKING_UPDATED = "order.shipment.tracking.updated";

/** The topics, with the older names that differ by more than separators, and the statuses of a tracking update. */
const STATUSES: Record<string, ShipmentStatus> = {
  "order.shipped": "pending",
  "order.shipment.tracking_received": "pending",
  "order.delivered": "delivered",
  "order.shipment.delivered": "delivered",
  "order.shipment.exception": "exception",
  "order.shipment.on_hold": "held",
  "order.shipment.cancelled": "cancelled",
  shipment_delivered: "delivered",
  shipment_exception: "exception",
  shipment_onhold: "held",
  shipment_cancelled: "cancelled",
  InTransit: "in_transit",
  OutForDelivery: "out_for_delivery",
  Delivered: "delivered",
};

function sampleBody(topic: string, make: SampleValues): JsonObject {
  const order = { order_id: make.number(), reference_id: "ORDER-2048" };
  const carrier = { carrier: "USPS", carrier_service: "GroundAdvantage", tracking_url: "https://example.com/track" };
  if (topic.endsWith("tracking_received")) {
    const tracking = { ...carrier, tracking_id: make.trackingNumber() };
    return { ...order, event_time: make.time, status: "LabelCreated", tracking };
  }
  const address = { address1: "1 Example Street", city: "Madison", state: "WI", zip_code: "53703", country: "US" };
  const contents = {
    recipient: { name: "Test Customer", email: "customer@example.com", address },
    products: [{ id: make.number(), sku: "TEAPOT-1", name: "Teapot", quantity: 1 }],
  };
  const shipment = {
    id: make.number(),
    ...order,
    status: "Completed",
    status_details: topic === TRACKING_UPDATED ? [{ name: "InTransit", description: "On its way" }] : [],
    last_update_at: make.time,
    location: { id: 1, name: "Test warehouse" },
    tracking: { ...carrier, tracking_number: make.trackingNumber() },
    ...contents,
  };
  if (topic.startsWith("order.shipment.")) return shipment;
  if (!topic.startsWith("order.")) return { id: make.number(), reference_id: order.reference_id };
  const { order_id: id, reference_id } = order;
  return { id, reference_id, order_number: "2048", status: "Fulfilled", ...contents, shipments: [shipment] };
}

export const shipbob: Provider = {
  id: "shipbob",
  name: "ShipBob",
  docsUrl: "https://developer.shipbob.com/webhooks",
  group: "parcels",
  reports: "Orders that its warehouses fulfil, their shipments, and returns.",
  setup: {
    where: "ShipBob dashboard → Integrations → Webhooks, or its API",
    steps: [
      "Create a subscription with the URL, and pick the topics.",
      "Copy its secret, and save it on the connection.",
    ],
    command: `curl https://api.shipbob.com/2025-07/webhook \\
  -H "Authorization: Bearer $SHIPBOB_TOKEN" -H "Content-Type: application/json" \\
  -d '{"url": "{url}", "topics": ["order.shipped", "order.shipment.delivered", "order.shipment.exception"]}'`,
  },
  secret: { name: "Signing secret", where: "Given with the subscription. It starts with `whsec_`." },
  testedAgainst: "The `standardwebhooks` library, as the signer.",
  timeoutSeconds: 15,
  retries: { policy: "Retries with backoff, in no fixed order.", keepsTrying: "about 24 hours" },
  notes: [
    "The event type is in the `X-Webhook-Topic` header, which is not signed.",
    "`order.shipped` means only that the label is printed.",
    "ShipBob does not specify a timestamp tolerance, so the default is Hookyard's choice.",
  ],
  unconfirmed: [
    "That older subscriptions send `ShipBob-Topic`, with names such as `order_shipped`.",
    "Where an order or a shipment has its tracking number and time, and where a tracking update has its status.",
  ],
  unchecked: ["retries", "events", "sample"],

  scheme: standardScheme(),
  type: ({ headers }) => headerOf(headers, "x-webhook-topic", "shipbob-topic"),
  deduplication: sameWebhookId,
  events: {
    "order.shipped": "An order's label was printed.",
    "order.delivered": "All of an order's shipments were delivered.",
    "order.shipment.tracking_received": "A shipment got its tracking number.",
    [TRACKING_UPDATED]: "A shipment has new tracking details.",
    "order.shipment.delivered": "A shipment was delivered.",
    "order.shipment.exception": "A shipment has a problem, such as an item that is out of stock.",
    "order.shipment.on_hold": "A shipment is held, for example for a wrong address.",
    "order.shipment.cancelled": "A shipment was cancelled.",
    "return.created": "A return was created.",
    "wro.created": "A delivery of stock to the warehouse was announced.",
    "billing.charge.created": "A charge was made.",
  },
  sample: (topic, make) => ({
    body: sampleBody(topic, make),
    headers: { "webhook-id": make.id("msg_"), "x-webhook-topic": topic },
  }),
  shipments: {
    summary:
      "A shipment, or each of an order's `shipments`, is read once it has a tracking number. The time is `last_update_at` or `event_time`. The status is the topic, and for a tracking update the first known word of `tracking.status`, `status_details` and `status`.",
    scope: "team",
    statuses: STATUSES,
    read(at, type) {
      if (type !== TRACKING_UPDATED && !lookUp(type, STATUSES)) return undefined;
      return (at("shipments") ? itemsOf(at("shipments")) : [at]).map((shipment) => {
        const words = [shipment("tracking.status"), shipment("status_details.0.name"), shipment("status")];
        const tracked = words.find((word) => lookUp(word, STATUSES)) ?? words.find(Boolean);
        return {
          reference: shipment("tracking.tracking_number") ?? shipment("tracking.tracking_id"),
          word: type === TRACKING_UPDATED ? tracked : type,
          time: shipment("last_update_at") ?? shipment("event_time"),
          orderReference: at("order_number") || at("reference_id"),
          carrier: shipment("tracking.carrier"),
          reason: shipment("status_details.0.description"),
        };
      });
    },
  },
};
