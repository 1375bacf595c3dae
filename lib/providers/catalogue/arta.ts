import { neverFor, sameBytes } from "../deduplication";
import type { Provider } from "../definition";
import { signature, TIMED_PARTS } from "../schemes/signature";
import { itemsOf } from "../shipments";

export const arta: Provider = {
  id: "arta",
  name: "ARTA",
  docsUrl: null,
  group: "parcels",
  reports: "Quote requests and shipments of art and other valuables.",
  setup: {
    where: "API Client Dashboard → Webhooks",
    steps: [
      "Add a webhook endpoint with the URL. Live mode and Test mode each have their own endpoints.",
      "Open the endpoint's page, copy its secret token, and save it on the connection.",
      "Send a ping from that page to see the first event arrive.",
    ],
  },
  secret: { name: "Secret token", where: "On the endpoint's page in the dashboard, or from ARTA's API." },
  timeoutSeconds: null,
  retries: { policy: "Retries with backoff, in both modes. ARTA does not say how often.", keepsTrying: null },
  notes: [
    "ARTA does not specify a timestamp tolerance, so the default is Hookyard's choice.",
    "When you reset the token, ARTA signs with the new one at once. Save it on the connection, then recover the requests that were rejected in between.",
  ],

  scheme: signature({ ...TIMED_PARTS, header: "Arta-Signature", prefix: "s=", encodings: ["base64"] }),
  type: "type",
  deduplication: neverFor("ping", sameBytes),
  events: {
    "shipment.status.updated": "A shipment moved to another status.",
    "shipment.created": "A shipment was booked.",
    "shipment.schedule.updated": "The dates of collection or delivery changed.",
    "shipment.tracking.updated": "A shipment's tracking details changed.",
    "shipment.eei_form_status.updated": "The export form of an international shipment moved to another status.",
    "request.created": "A quote was requested.",
    "request.status.updated": "A quote request moved to another status.",
    ping: "A test, sent from ARTA's dashboard or API.",
  },
  sample(type, make) {
    if (type === "ping") return { body: { data: { id: make.number() }, object: "webhook", type } };
    const resource = {
      id: make.uuid(),
      shortcode: make.trackingNumber(),
      internal_reference: "ORDER-2048",
      updated_at: make.time.replace("Z", "000"),
    };
    if (type.startsWith("request."))
      return { body: { data: { ...resource, status: "quoted" }, object: "request", type } };
    const data = {
      ...resource,
      status: type === "shipment.created" ? "pending" : "in_transit",
      schedule: { delivery_end: make.soon.slice(0, 10) },
      tracking: [{ carrier_name: "Example Freight", tracking_number: make.trackingNumber() }],
    };
    return { body: { data, object: "shipment", type } };
  },
  shipments: {
    summary:
      "Only events about a shipment are read. The reference is `data.shortcode`, the time is `data.updated_at`, and the status is `data.status`. A carrier's number in `data.tracking` also finds the shipment.",
    scope: "team",
    statuses: { confirmed: "pending", collected: "picked_up", completed: "delivered" },
    read(at, type) {
      if ((at("object") ?? type.split(".", 1)[0]) !== "shipment") return undefined;
      return {
        reference: at("data.shortcode"),
        word: at("data.status"),
        time: at("data.updated_at"),
        orderReference: at("data.internal_reference"),
        otherReferences: itemsOf(at("data.tracking")).map((parcel) => parcel("tracking_number")),
        carrier: at("data.tracking.0.carrier_name"),
        expectedAt: at("data.schedule.delivery_end") ?? at("data.schedule.delivery_start"),
      };
    },
  },
};
