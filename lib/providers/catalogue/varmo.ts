import { sameFields } from "../deduplication";
import type { Provider } from "../definition";
import { signature } from "../schemes/signature";

export const varmo: Provider = {
  id: "varmo",
  name: "Varmo",
  docsUrl: "https://docs.varmo.fi",
  group: "parcels",
  reports: "Where a posted payment card is, and when it should arrive.",
  setup: {
    where: "Varmo dashboard → Settings → Webhooks",
    steps: ["Register the URL, and pick the events.", "Copy the webhook secret, and save it on the connection."],
  },
  secret: { name: "Webhook secret", where: "In the dashboard, under Settings → Webhooks." },
  timeoutSeconds: 5,
  retries: { policy: "5 retries, after 1 min, 5 min, 30 min, 2 h and 8 h.", keepsTrying: "about 11 hours" },

  scheme: signature({ header: "X-Varmo-Signature" }),
  type: "event",
  deduplication: sameFields("data.id", "event", "timestamp"),
  events: {
    "status.updated": "A card moved to another status.",
    "delivery.predicted": "The days on which a card should arrive were set or revised.",
    "delivery.completed": "A card arrived.",
    "delivery.exception": "A card is delayed, or could not be delivered.",
  },
  sample(event, make) {
    const status = event === "delivery.completed" ? "delivered" : "in_transit";
    const prediction = { delivery_window: { min: make.time.slice(0, 10), max: make.soon.slice(0, 10) } };
    return { body: { event, timestamp: make.time, data: { id: make.uuid(), status, prediction } } };
  },
  shipments: {
    summary:
      "The reference is `data.id`, the time is `timestamp`, and the status is `data.status`. A `delivery.exception` event always has the status `exception`, and `delivery.predicted` changes only the expected date.",
    scope: "connection",
    statuses: { dispatched: "picked_up", "delivery.exception": "exception" },
    read: (at, type) => ({
      reference: at("data.id"),
      word: type === "delivery.exception" ? type : at("data.status"),
      estimateOnly: type === "delivery.predicted",
      time: at("timestamp"),
      reason: at("data.ui_suggestion.recommended_message"),
      expectedAt: at("data.prediction.delivery_window.max") ?? at("data.prediction.delivery_window.min"),
    }),
  },
};
