import { sameBytes } from "../deduplication";
import type { Provider } from "../definition";
import { reserialised } from "../schemes/reserialised";
import { signature } from "../schemes/signature";

export const shiptriage: Provider = {
  id: "shiptriage",
  name: "ShipTriage",
  docsUrl: null,
  group: "parcels",
  reports: "Shipments that have run into trouble, across carriers.",
  setup: {
    where: "ShipTriage's dashboard or API",
    steps: ["Choose or generate a secret, and save it on the connection.", "Register the URL with the same secret."],
  },
  secret: { name: "Secret", where: "You set it when you register the URL.", chosenByUser: true },
  timeoutSeconds: null,
  retries: {
    policy: "Retries after any response other than 200, with waits of 1 min, 5 min and 30 min.",
    keepsTrying: "about 36 minutes",
  },

  scheme: signature({ header: "X-ShipTriage-Signature", forms: [reserialised] }),
  type: "event",
  deduplication: sameBytes,
  events: { "shipment.exception": "A shipment needs attention." },
  sample(event, make) {
    const parcel = { trackingNumber: make.trackingNumber(), carrier: "GLS", customerRef: "ORDER-2048" };
    const trouble = { status: "DELIVERY_FAILED", description: "The gate was locked", location: "Leipzig, DE" };
    return { body: { event, timestamp: make.time, data: { ...parcel, ...trouble } } };
  },
  shipments: {
    summary:
      "The reference is `data.trackingNumber`, the time is `timestamp`, and the status is `data.status`. A `shipment.exception` event is an exception, whatever its status.",
    scope: "team",
    statuses: { DELIVERY_FAILED: "exception" },
    read: (at, type) => ({
      reference: at("data.trackingNumber"),
      word: at("data.status"),
      status: type === "shipment.exception" ? "exception" : undefined,
      time: at("timestamp"),
      orderReference: at("data.customerRef"),
      carrier: at("data.carrier"),
      place: [at("data.location")],
      reason: at("data.description"),
    }),
  },
};
