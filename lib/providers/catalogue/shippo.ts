import { sameBytes } from "../deduplication";
import type { Provider } from "../definition";
import { signature, TIMED_PARTS } from "../schemes/signature";
import { lookUp, readerOf } from "../shipments";

const STAGES_OF_TRANSIT = {
  package_accepted: "picked_up",
  out_for_delivery: "out_for_delivery",
  pickup_available: "ready_for_pickup",
  delivery_attempted: "exception",
} as const;

export const shippo: Provider = {
  id: "shippo",
  name: "Shippo",
  docsUrl: "https://docs.goshippo.com",
  group: "common",
  reports: "Tracking across carriers, labels and batches.",
  setup: {
    where: "The Shippo portal's webhook settings",
    steps: [
      "Add a webhook with the URL, and pick the event and the mode.",
      "If Shippo signs your webhooks, save its secret on the connection. If not, require a query token, and add it to the URL.",
    ],
  },
  secret: { name: "HMAC secret", where: "Shippo issues it on request.", optional: true },
  timeoutSeconds: 3,
  retries: { policy: "2 retries, after 408, 429 or 5xx.", keepsTrying: null },
  highlights: [{ label: "Test", path: "test" }],
  notes: ["A query token can be used instead of the signature."],
  unconfirmed: ["The signature's header and what it signs.", "The timeout and the retries."],

  scheme: signature({ ...TIMED_PARTS, header: "Shippo-Auth-Signature", toleranceSeconds: 0 }),
  acceptsCredentialsAlone: true,
  type: "event",
  deduplication: sameBytes,
  events: {
    track_updated: "A parcel has new tracking details.",
    transaction_created: "A label was bought.",
    transaction_updated: "A label changed.",
    batch_created: "A batch of shipments was created.",
    batch_purchased: "A batch's labels were bought.",
  },
  sample(event, make) {
    if (event !== "track_updated") return { body: { event, test: true, data: { object_id: make.id() } } };
    const data = {
      tracking_number: make.trackingNumber(),
      carrier: "usps",
      eta: make.soon,
      tracking_status: { status: "TRANSIT", status_date: make.time, location: { city: "Omaha", state: "NE" } },
    };
    return { body: { event, test: true, data } };
  },
  shipments: {
    summary:
      "Only `track_updated` is read. The reference is `data.tracking_number`. The status and the time are `status` " +
      "and `status_date` in `data.tracking_status`. For a parcel in transit, `substatus` can change the status to " +
      "`picked_up`, `out_for_delivery`, `ready_for_pickup` or `exception`.",
    scope: "team",
    statuses: { PRE_TRANSIT: "pending", TRANSIT: "in_transit", FAILURE: "exception" },
    read(at, type) {
      if (type !== "track_updated") return undefined;
      const latest = readerOf(at("data.tracking_status"));
      return {
        reference: at("data.tracking_number"),
        word: latest("status"),
        status: latest("status") === "TRANSIT" ? lookUp(latest("substatus.code"), STAGES_OF_TRANSIT) : undefined,
        time: latest("status_date") ?? latest("object_updated"),
        carrier: at("data.carrier"),
        place: [latest("location.city"), latest("location.state"), latest("location.country")],
        reason: latest("status_details"),
        expectedAt: at("data.eta"),
      };
    },
  },
};
