import type { JsonObject } from "@/lib/base/json";
import { sameBytes } from "../deduplication";
import type { Provider } from "../definition";
import { signature } from "../schemes/signature";
import { itemsOf, latestOf, listOf, readerOf } from "../shipments";

export const fourNortes: Provider = {
  id: "4nortes",
  name: "4Nortes",
  docsUrl: null,
  group: "parcels",
  reports: "Next-day deliveries, from the warehouse scan to the proof of delivery.",
  setup: {
    where: "Your 4N NextDay panel",
    steps: ["Register the URL as a webhook.", "Copy the secret key, and save it on the connection."],
  },
  secret: { name: "Secret key", where: "With the webhook in the 4N NextDay panel." },
  timeoutSeconds: 10,
  retries: {
    policy:
      "4 retries, after about 10 s, 2 min, 17 min and 3 h. Another version of its guide says 5 retries over about 27 hours.",
    keepsTrying: "about 3 hours",
  },
  notes: [
    "`X-4Nortes-Timestamp` holds the event's time. It is not signed and not always sent, so Hookyard never checks it.",
    "A delivery or a failed attempt comes as two events: its own type, and `order.status_changed`.",
  ],

  scheme: signature({ header: "X-4Nortes-Signature" }),
  type: "event",
  deduplication: sameBytes,
  events: {
    "order.status_changed": "An order moved to another state.",
    "order.received": "The warehouse scanned the parcel.",
    "order.delivered": "The parcel was handed over.",
    "order.delivery_failed": "An attempt to deliver failed.",
  },
  sample(event, make) {
    const proof = { recipient_name: "Front desk", photos: [{ url: "https://example.com/proof.jpg" }] };
    const details: Record<string, JsonObject> = {
      "order.received": { delivery_state: "pending", reception: { received_at: make.time, warehouse_id: 3 } },
      "order.delivered": { delivery_state: "delivered", delivery_date: make.time, delivery_proof: proof },
      "order.delivery_failed": { delivery_state: "failed", failure_info: { reason: "Nadie en el domicilio" } },
    };
    const data = {
      tracking_number: make.trackingNumber(),
      external_reference: "ORDER-2048",
      delivery_state: "in_transit",
      estimated_delivery_date: make.soon,
      ...details[event],
    };
    return { body: { event, timestamp: make.time, data }, headers: { "x-4nortes-event": event } };
  },
  shipments: {
    summary:
      "The reference is `data.tracking_number`, the time is `timestamp`, and the status is `data.delivery_state`. " +
      "`order.received` is a scan at the warehouse, so it is `in_transit` unless its state is further along. The history is `data.timeline`.",
    scope: "team",
    statuses: { failed: "exception", nulled: "cancelled", "order.received": "in_transit" },
    read(at, type) {
      const word = at("data.delivery_state");
      const lastStep = latestOf(at("data.timeline"), "timestamp");
      const failure = readerOf(at("data.failure_info") ?? lastStep("failure_info"));
      const proof = readerOf(at("data.delivery_proof"));
      const receivedAtWarehouse = type === "order.received" && (!word || word === "pending" || word === "picked_up");
      return {
        reference: at("data.tracking_number"),
        word: receivedAtWarehouse ? type : word,
        time: at("timestamp"),
        orderReference: at("data.external_reference"),
        place: [at("data.warehouse"), proof("location.latitude"), proof("location.longitude")],
        reason: failure("reason") || failure("type"),
        expectedAt: at("data.estimated_delivery_date"),
        signedBy: proof("recipient_name"),
        proofUrls: listOf(proof("photos")).map((photo) => readerOf(photo)("url")),
        history: itemsOf(at("data.timeline")).map((step) => ({
          word: step("state"),
          time: step("timestamp"),
          reason: step("failure_info.reason") || step("failure_info.type"),
        })),
      };
    },
  },
};
