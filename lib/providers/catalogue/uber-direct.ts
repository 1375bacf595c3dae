import { textAt } from "@/lib/base/json";
import { keyedBy, keyOf } from "../deduplication";
import type { Provider, Sample } from "../definition";
import { orElse } from "../schemes/scheme";
import { signature } from "../schemes/signature";

export const uberDirect: Provider = {
  id: "uber-direct",
  name: "Uber Direct",
  docsUrl: "https://developer.uber.com/docs/deliveries/guides/webhooks",
  group: "parcels",
  reports: "Courier deliveries, the courier's position, and refunds.",
  setup: {
    where: "The Uber Direct dashboard → Developer → Webhooks",
    steps: [
      "Create a webhook with the URL, and pick the events.",
      "Open the webhook, copy its signing key, and save it on the connection. Each webhook has its own.",
    ],
  },
  secret: { name: "Signing key", where: "Shown when you edit the webhook." },
  timeoutSeconds: null,
  retries: { policy: "Retries with backoff after a 5xx or a timeout.", keepsTrying: null },
  highlights: [{ label: "Live mode", path: "live_mode" }],
  notes: ["`event.delivery_status` is also sent when only `courier_imminent` changes."],
  unconfirmed: [
    "The `X-Postmates-Signature` header, and the fields `kind`, `id`, `delivery_id`, `created` and `live_mode`.",
  ],
  unchecked: ["setup", "retries", "events", "sample"],

  scheme: orElse(
    signature({ header: "X-Uber-Signature" }),
    signature({ header: "X-Postmates-Signature" }),
    "Without that header, `X-Postmates-Signature` is read.",
  ),
  type: ({ payload }) => textAt(payload.value, "kind") ?? textAt(payload.value, "event_type"),
  deduplication: keyedBy("The body's `id`, or else its `event_id`, is the same.", ({ payload }) =>
    keyOf(textAt(payload.value, "id") ?? textAt(payload.value, "event_id")),
  ),
  testMode: { path: "live_mode", equals: false },
  events: {
    "event.delivery_status": "A delivery moved to another status.",
    "event.courier_update": "The courier's position changed.",
    "event.refund_request": "A refund was requested.",
    "dapi.status_changed": "An order of the older delivery API moved to another status.",
  },
  sample(kind, make): Sample {
    if (kind.startsWith("dapi.")) {
      const meta = { order_id: make.uuid(), external_order_id: "ORDER-2048", status: "EN_ROUTE_TO_DROPOFF" };
      return { body: { event_id: make.uuid(), event_type: kind, event_time: Date.parse(make.time), meta } };
    }
    const delivery_id = make.id("del_");
    const location = { lat: 40.71, lng: -74.01 };
    const data = {
      id: delivery_id,
      status: "dropoff",
      external_id: "ORDER-2048",
      complete: false,
      courier_imminent: false,
      courier: { name: "Test Courier", vehicle_type: "bicycle", phone_number: "+15555550100", location },
      pickup: { name: "Test Shop", address: "1 Example Street, New York, NY" },
      dropoff: { name: "Test Customer", address: "2 Example Avenue, New York, NY" },
      dropoff_eta: make.soon,
      manifest: { reference: "ORDER-2048", total_value: 4200 },
      manifest_items: [{ name: "Teapot", quantity: 1, size: "small" }],
      fee: 799,
      currency: "usd",
      tracking_url: "https://example.com/track",
      undeliverable_reason: "",
    };
    const envelope = { id: make.id("evt_"), kind, created: make.time, live_mode: false, customer_id: make.uuid() };
    return { body: { ...envelope, delivery_id, status: data.status, data } };
  },
  shipments: {
    summary:
      "Only `event.delivery_status` is read. The reference is `delivery_id`, the time is `created`, and the status is `status`. A return is a shipment of its own, whose id starts with `ret_`.",
    scope: "connection",
    statuses: { pickup: "pending", pickup_complete: "picked_up", dropoff: "out_for_delivery", canceled: "cancelled" },
    read(at, type) {
      if (type !== "event.delivery_status") return undefined;
      return {
        reference: at("delivery_id"),
        word: at("status"),
        time: at("created"),
        orderReference: at("data.external_id") || at("data.manifest.reference"),
        reason: at("data.undeliverable_reason"),
        expectedAt: at("data.dropoff_eta"),
        proofUrls: [
          at("data.dropoff.verification.picture.image_url"),
          at("data.dropoff.verification.signature.image_url"),
        ],
      };
    },
  },
};
