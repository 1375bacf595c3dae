import type { JsonObject } from "@/lib/base/json";
import { sameBytesWithinAnHour } from "../deduplication";
import type { Provider } from "../definition";
import { jwt } from "../schemes/jwt";
import { readerOf } from "../shipments";

export const easyship: Provider = {
  id: "easyship",
  name: "Easyship",
  docsUrl: "https://developers.easyship.com",
  group: "parcels",
  reports: "Labels, tracking and warehouse states of a shop's shipments.",
  setup: {
    where: "Easyship dashboard → Connect → Webhooks",
    steps: [
      "Add a webhook with the URL, and pick the events.",
      "Copy its secret key, with `webh_` at its start, and save it on the connection.",
    ],
  },
  secret: { name: "Secret key", where: "With the webhook in the dashboard." },
  proves: "The sender had a token made with the secret. The body is not signed, so only HTTPS protects it.",
  timeoutSeconds: null,
  retries: { policy: "30 retries, a minute apart.", keepsTrying: "about 30 minutes" },
  stopsSending: {
    when: "A webhook is deactivated when its retries are used up.",
    resume: "Activate it again under Connect → Webhooks.",
  },
  notes: ["The token would pass with any body, so it is never shown or forwarded."],
  unconfirmed: [
    "That later versions of the payload have the shipment in `data`, and which further statuses they have.",
    "That the token is the same for every request, which is why it is never shown.",
  ],
  unchecked: ["setup", "events", "sample"],

  scheme: jwt({ header: "X-Easyship-Signature" }),
  type: "event_type",
  deduplication: sameBytesWithinAnHour,
  events: {
    "shipment.tracking.status.changed": "A shipment moved to another status.",
    "shipment.tracking.checkpoints.created": "A shipment has new tracking details.",
    "shipment.label.created": "A label was made.",
    "shipment.label.failed": "A label could not be made.",
    "shipment.cancelled": "A shipment was cancelled.",
    "shipment.warehouse.state.updated": "A shipment moved to another state in the warehouse.",
    "credit.balance.low": "The account's credit is low.",
  },
  sample(event_type, make) {
    const id = `ESTEST${make.number()}`;
    const details: Record<string, JsonObject> = {
      "shipment.label.created": { status: "success", label_url: "https://example.com/label.pdf" },
      "shipment.label.failed": { status: "failed", error_messages: [{ message: "The address is incomplete" }] },
      "shipment.cancelled": { status: "Cancelled, Pending Refund" },
    };
    const data = {
      easyship_shipment_id: id,
      platform_order_number: "#2048",
      status: "In Transit To Customer",
      tracking_number: make.trackingNumber(),
      tracking_page_url: "https://example.com/track",
      ...details[event_type],
    };
    return { body: { event_type, resource_type: "shipment", resource_id: id, data } };
  },
  shipments: {
    summary:
      "Only `shipment.tracking.status.changed` is read. The reference and the status are `tracking_number` and `status`, in `tracking_status` or else in `data`. The time is that of arrival.",
    scope: "team",
    statuses: {
      "Pending Tracking Event": "pending",
      "Tracking Information Received": "pending",
      "In Transit To Customer": "in_transit",
      "Cancelled, Pending Refund": "cancelled",
      "Cancelled and Refunded": "cancelled",
    },
    read(at, type) {
      if (type !== "shipment.tracking.status.changed") return undefined;
      const shipment = readerOf(at("tracking_status") ?? at("data"));
      return {
        reference: shipment("tracking_number"),
        word: shipment("status"),
        orderReference: shipment("platform_order_number"),
        otherReferences: [shipment("easyship_shipment_id")],
      };
    },
  },
};
