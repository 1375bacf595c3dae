import type { JsonObject } from "@/lib/base/json";
import { sameFields } from "../deduplication";
import type { Provider } from "../definition";
import { signature } from "../schemes/signature";

export const globe: Provider = {
  id: "globe",
  name: "Globe",
  docsUrl: null,
  group: "parcels",
  reports: "Labels, pickup points and delivery status of a Shopify store's orders.",
  setup: {
    where: "Globe admin → Settings → Webhooks",
    steps: [
      "Choose Add webhook, paste the URL, which must be HTTPS, and pick the events.",
      "Copy the secret that Globe then shows, and save it on the connection.",
    ],
  },
  secret: { name: "Secret", where: "Shown once, just after the webhook is added." },
  timeoutSeconds: 10,
  retries: {
    policy: "Up to 7 attempts, with waits of 30 s, 5 min, 30 min, 2 h, 8 h and 24 h.",
    keepsTrying: "about 35 hours",
  },
  stopsSending: {
    when: "Repeated failures suspend the webhook for 24 hours. Three suspensions without a success disable it.",
    resume: "Enable the webhook again in the Globe admin, under Settings → Webhooks.",
  },

  scheme: signature({ header: "X-Globe-Signature", prefix: "sha256=", timestampHeader: "X-Globe-Timestamp" }),
  type: "event",
  deduplication: sameFields("deliveryId"),
  events: {
    "delivery_status.updated": "The carrier reported a new status.",
    "shipping_label.created": "An order got its label and tracking number.",
    "pickup_point.selected": "An order's pickup point was chosen or changed.",
    "pickup_point.not_selected": "An order that needs a pickup point still has none after about 5 minutes.",
    "order.cod_paid": "The carrier collected the cash on delivery.",
    "email_reminder.sent": "The customer was reminded to choose a pickup point.",
  },
  sample(event, make) {
    const carrier = "Example Post";
    const customerEmail = "customer@example.com";
    const deliveryId = make.uuid();
    const details: Record<string, JsonObject> = {
      "delivery_status.updated": { carrier, status: "in_transit", previousStatus: "pending" },
      "shipping_label.created": {
        carrier,
        trackingNumber: make.trackingNumber(),
        trackingUrl: "https://example.com/t",
      },
      "pickup_point.selected": { pickupPoint: { name: "Station kiosk", address: "1 Example Street" } },
      "pickup_point.not_selected": { customerEmail },
      "order.cod_paid": { carrier },
      "email_reminder.sent": { customerEmail, reminderType: "first" },
    };
    const data = { orderId: String(make.number()), orderName: "#2048", ...details[event] };
    return {
      body: { event, shopName: "shop.example.com", sentAt: make.time, deliveryId, data },
      headers: { "x-globe-event": event, "x-globe-delivery": deliveryId },
    };
  },
  shipments: {
    summary:
      "The reference is `data.orderId`, and the time is `sentAt`. `shipping_label.created` has the status `pending`, " +
      "and links the order to its tracking number. For `delivery_status.updated`, the status is `data.status`.",
    scope: "connection",
    timeOfSending: true,
    statuses: {},
    read(at, type) {
      const order = {
        reference: at("data.orderId"),
        time: at("sentAt"),
        orderReference: at("data.orderName"),
        trackingNumber: at("data.trackingNumber"),
        carrier: at("data.carrier"),
      };
      if (type === "shipping_label.created") return { ...order, word: type, status: "pending" };
      return type === "delivery_status.updated" ? { ...order, word: at("data.status") } : undefined;
    },
  },
};
