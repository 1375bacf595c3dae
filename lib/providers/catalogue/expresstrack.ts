import { sameBytes } from "../deduplication";
import type { Provider } from "../definition";
import { reserialised } from "../schemes/reserialised";
import { signature } from "../schemes/signature";
import { itemsOf, latestOf } from "../shipments";

export const expresstrack: Provider = {
  id: "expresstrack",
  name: "ExpressTrack",
  docsUrl: null,
  group: "parcels",
  reports: "Tracking across carriers.",
  setup: {
    where: "ExpressTrack dashboard → Settings → Webhooks",
    steps: [
      "Generate a secret of 32 characters or more, and save it on the connection.",
      "Add the URL, which must be HTTPS, with the same secret.",
    ],
  },
  secret: { name: "Webhook secret", where: "You enter it beside the URL.", chosenByUser: true, optional: true },
  timeoutSeconds: 5,
  retries: {
    policy: "3 retries, after 1 min, 5 min and 15 min. A failed request can be sent again from Webhook History.",
    keepsTrying: "about 21 minutes",
  },
  notes: [
    "ExpressTrack suggests deduplicating by the tracking id. Hookyard does not, because every later update of a parcel would be dropped as a duplicate.",
  ],

  scheme: signature({ header: "X-ExpressTrack-Signature", forms: [reserialised] }),
  type: "event",
  deduplication: sameBytes,
  events: {
    tracking_update: "A parcel moved to another status.",
    tracking_created: "A parcel is now being tracked.",
  },
  sample(event, make) {
    const status = event === "tracking_created" ? "Pending" : "In Transit";
    const scan = { timestamp: make.time, status, location: "Reno, NV", message: "Left the depot" };
    const tracking = {
      id: make.id("track_"),
      tracking_number: make.trackingNumber(),
      carrier_code: "fedex",
      status,
      events: event === "tracking_created" ? [] : [scan],
      metadata: { order_id: "ORDER-2048" },
    };
    return { body: { event, tracking, timestamp: make.time } };
  },
  shipments: {
    summary:
      "The reference is `tracking.tracking_number`, the time is `timestamp`, and the status is `tracking.status`. The history is `tracking.events`.",
    scope: "team",
    statuses: {},
    read(at) {
      const scan = latestOf(at("tracking.events"), "timestamp");
      return {
        reference: at("tracking.tracking_number"),
        word: at("tracking.status"),
        time: at("timestamp"),
        orderReference: at("tracking.metadata.order_id"),
        carrier: at("tracking.carrier_code"),
        place: [scan("location")],
        reason: scan("message"),
        history: itemsOf(at("tracking.events")).map((step) => ({
          word: step("status"),
          time: step("timestamp"),
          place: [step("location")],
          reason: step("message"),
        })),
      };
    },
  },
};
