import { sameBytes } from "../deduplication";
import type { Provider } from "../definition";
import { signature, TIMED_PARTS } from "../schemes/signature";
import { itemsOf, lookUp, readerOf, type RawScan, type Reader } from "../shipments";

/** The substatuses of `TRANSIT`. Those of the other statuses say nothing more than the status does. */
const SUBSTATUSES = {
  package_accepted: "picked_up",
  package_arrived: "in_transit",
  package_departed: "in_transit",
  package_forwarded: "in_transit",
  package_processed: "in_transit",
  package_processing: "in_transit",
  delayed: "in_transit",
  delivery_scheduled: "in_transit",
  delivery_rescheduled: "in_transit",
  package_held: "held",
  out_for_delivery: "out_for_delivery",
  pickup_available: "ready_for_pickup",
  address_issue: "exception",
  contact_carrier: "exception",
  delivery_attempted: "exception",
  location_inaccessible: "exception",
  notice_left: "exception",
  package_damaged: "exception",
  reschedule_delivery: "exception",
} as const;

function scanOf(scan: Reader): RawScan {
  const needsAction = scan("substatus.action_required") === true ? "exception" : undefined;
  return {
    word: scan("status"),
    status: scan("status") === "TRANSIT" ? (lookUp(scan("substatus.code"), SUBSTATUSES) ?? needsAction) : undefined,
    time: scan("status_date") ?? scan("object_updated"),
    place: [scan("location.city"), scan("location.state"), scan("location.country")],
    reason: scan("status_details") || scan("substatus.text"),
  };
}

export const shippo: Provider = {
  id: "shippo",
  name: "Shippo",
  docsUrl: "https://docs.goshippo.com",
  group: "parcels",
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
  testMode: { path: "test", equals: true },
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
    const location = { city: "Omaha", state: "NE", zip: "68102", country: "US" };
    const tracking_status = {
      object_id: make.id(),
      status: "TRANSIT",
      substatus: { code: "package_departed", text: "A test scan.", action_required: false },
      status_details: "Left the regional facility",
      status_date: make.time,
      location,
    };
    const data = {
      tracking_number: make.trackingNumber(),
      carrier: "usps",
      eta: make.soon,
      original_eta: make.soon,
      address_from: location,
      address_to: { city: "Boise", state: "ID", zip: "83702", country: "US" },
      servicelevel: { token: "usps_priority", name: "Priority Mail" },
      metadata: "ORDER-2048",
      transaction: make.id(),
      tracking_status,
      tracking_history: [tracking_status],
    };
    return { body: { event, test: true, data } };
  },
  shipments: {
    summary:
      "Only `track_updated` is read. The reference is `data.tracking_number`. The status and the time are `status` " +
      "and `status_date` in `data.tracking_status`. In transit, a `substatus` that is not listed here is an exception " +
      "if it has `action_required`. The history is `data.tracking_history`.",
    scope: "team",
    statuses: { PRE_TRANSIT: "pending", TRANSIT: "in_transit", FAILURE: "exception" },
    subStatuses: SUBSTATUSES,
    read(at, type) {
      if (type !== "track_updated") return undefined;
      return {
        ...scanOf(readerOf(at("data.tracking_status"))),
        reference: at("data.tracking_number"),
        carrier: at("data.carrier"),
        expectedAt: at("data.eta"),
        history: itemsOf(at("data.tracking_history")).map(scanOf),
      };
    },
  },
};
