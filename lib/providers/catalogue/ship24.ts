import { textAt } from "@/lib/base/json";
import { sameItems, typeOfItems } from "../batch";
import type { Provider } from "../definition";
import { headerToken } from "../schemes/token";
import { itemsOf, lookUp, type RawScan, type Reader } from "../shipments";

const batch = { fields: ["trackings"] };

/** The status codes that say more than their milestone. */
const STATUS_CODES = { exception_return: "returned", customs_exception: "held", customs_released: "cleared" } as const;

function scanOf(event: Reader): RawScan {
  const time = event("occurrenceDatetime");
  return {
    word: event("statusMilestone"),
    status: lookUp(event("statusCode"), STATUS_CODES),
    // A day without a time would be read as midnight, before that day's other scans.
    time: typeof time === "string" && time.includes(":") ? time : undefined,
    place: [event("location")],
    reason: event("status"),
  };
}

export const ship24: Provider = {
  id: "ship24",
  name: "Ship24",
  docsUrl: "https://docs.ship24.com",
  group: "parcels",
  reports: "Tracking across carriers, and proofs of delivery.",
  setup: {
    where: "Ship24 dashboard → Integrations → Webhook",
    steps: ["Copy the webhook secret, and save it on the connection.", "Enter the URL, and send a test."],
  },
  secret: { name: "Webhook secret", where: "On the page of the webhook settings." },
  proves: "The sender knew the secret. Nothing is signed, so only HTTPS protects the body.",
  testedAgainst: "Requests written out from the vendor's documentation.",
  timeoutSeconds: null,
  retries: { policy: "Retries with backoff.", keepsTrying: null },
  addresses: ["54.161.7.2/32"],
  notes: ["The test button in its dashboard sends from another address."],
  unconfirmed: ["The status codes for customs."],
  unchecked: ["setup", "retries", "events", "sample"],

  scheme: headerToken("Authorization", "Bearer "),
  batch,
  type: typeOfItems(batch, "metadata.topic"),
  deduplication: sameItems(batch, "The `metadata.messageId` of each item is the same.", (item) => [
    textAt(item, "metadata.messageId"),
  ]),
  events: {
    "tracking/events": "A parcel has a new tracking event.",
    "tracking/pod": "A parcel has a proof of delivery.",
  },
  sample(topic, make) {
    const trackingNumber = make.trackingNumber();
    const status = {
      statusCode: "transit_station_departure",
      statusCategory: "transit",
      statusMilestone: "in_transit",
    };
    const event = {
      eventId: make.uuid(),
      trackingNumber,
      status: "Left the sorting centre",
      occurrenceDatetime: make.time,
      location: "Roissy, FR",
      courierCode: "fr-post",
      ...status,
    };
    const tracking = {
      metadata: { topic, messageId: make.uuid(), generatedAt: make.time },
      tracker: { trackerId: make.uuid(), trackingNumber, shipmentReference: "ORDER-2048", isSubscribed: true },
      shipment: {
        shipmentId: make.uuid(),
        ...status,
        originCountryCode: "FR",
        destinationCountryCode: "ES",
        delivery: { estimatedDeliveryDate: make.soon, service: null, signedBy: null },
        trackingNumbers: [{ tn: trackingNumber }],
      },
      events: topic === "tracking/pod" ? [] : [event],
    };
    return { body: { trackings: [tracking] } };
  },
  shipments: {
    summary:
      "Each item of `trackings` that has an event is read. The reference is `tracker.trackingNumber`. The status and the time are `statusMilestone` and `occurrenceDatetime` of its first event. A time without a zone is local, and is read as UTC. A day without a time is replaced by the time of arrival.",
    scope: "team",
    statuses: { info_received: "pending", failed_attempt: "exception", available_for_pickup: "ready_for_pickup" },
    subStatuses: STATUS_CODES,
    read: (at) =>
      itemsOf(at("trackings")).flatMap((tracking) => {
        const events = itemsOf(tracking("events"));
        if (!events[0]) return [];
        return {
          ...scanOf(events[0]),
          reference: tracking("tracker.trackingNumber"),
          orderReference: tracking("tracker.shipmentReference"),
          otherReferences: itemsOf(tracking("shipment.trackingNumbers")).map((number) => number("tn")),
          carrier: events[0]("courierCode"),
          expectedAt: tracking("shipment.delivery.estimatedDeliveryDate"),
          signedBy: tracking("shipment.delivery.signedBy"),
          history: events.map(scanOf),
        };
      }),
  },
};
