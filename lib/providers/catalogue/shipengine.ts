import type { JsonObject } from "@/lib/base/json";
import type { ShipmentStatus } from "@/lib/domain/shipments";
import { sameBytes } from "../deduplication";
import type { Provider } from "../definition";
import { headerOf } from "../headers";
import type { SampleValues } from "../sample-values";
import { orElse, withToken } from "../schemes/scheme";
import { signature } from "../schemes/signature";
import { headerToken, queryToken } from "../schemes/token";
import { itemsOf, latestOf, lookUp, readerOf, type RawScan, type Reader } from "../shipments";

const KEY_ID_HEADER = "x-shipengine-rsa-sha256-key-id";

/** The detail codes that say more than their status code. */
const DETAILS: Record<string, ShipmentStatus> = {
  SHIPMENT_CREATED: "pending",
  AWAITING_PICKUP_DROP_OFF: "pending",
  ELEC_ADVICE_RECD_BY_CARRIER: "pending",
  PICKED_UP: "picked_up",
  DROPPED_OFF: "picked_up",
  HELD_BY_CARRIER: "held",
  HELD_BY_CARRIER_FOR_CLEARANCE_PRE_PROCESSING: "held",
  HELD_BY_CUSTOMS: "held",
  DUTY_NOT_PAID: "held",
  CUSTOMS_CLEARED: "cleared",
  OUT_FOR_DELIVERY: "out_for_delivery",
  AWAITING_COLLECTION_FROM_PICKUP_POINT: "ready_for_pickup",
  COLLECT_AT_LOCAL_PO: "ready_for_pickup",
  CUSTOMER_TO_COLLECT_FROM_CARRIER: "ready_for_pickup",
  DELIVERED_TO_PICKUP_POINT: "ready_for_pickup",
  PARCEL_COLLECTED_FROM_PICKUP_POINT: "delivered",
  RETURN_TO_SENDER: "returned",
  UNDELIVERABLE_RETURNED_TO_SENDER: "returned",
  CANCELLED: "cancelled",
};

const scanOf = (event: Reader): RawScan => ({
  word: event("status_code"),
  status: lookUp(event("status_detail_code"), DETAILS),
  time: event("occurred_at"),
  place: [event("city_locality"), event("state_province"), event("country_code")],
  reason: event("description"),
});

function sampleTracking(make: SampleValues): JsonObject {
  const status = { status_code: "IT", status_detail_code: "HUB_SCAN_OUT", status_description: "In Transit" };
  const place = { city_locality: "Tulsa", state_province: "OK", postal_code: "74103", country_code: "US" };
  return {
    tracking_number: make.trackingNumber(),
    tracking_url: "https://example.com/track",
    carrier_code: "usps",
    ...status,
    carrier_status_code: "10",
    carrier_status_description: "Left the regional facility",
    ship_date: make.time,
    estimated_delivery_date: make.soon,
    actual_delivery_date: null,
    exception_description: null,
    events: [{ occurred_at: make.time, description: "Left the regional facility", ...place, ...status, signer: null }],
  };
}

export const shipengine: Provider = {
  id: "shipengine",
  name: "ShipEngine",
  docsUrl: "https://www.shipengine.com/docs/webhooks/",
  group: "parcels",
  reports: "Tracking across carriers, batches of labels, rates and reports, from the ShipStation API.",
  setup: {
    where: "The ShipStation API dashboard → Developer → Webhooks, or its API",
    steps: [
      "Generate a token, and save it on the connection.",
      "Create a webhook for each event, with the URL and the header `X-Webhook-Token` set to that token.",
      "If you cannot set a header, add `?token=` and the token to the URL instead.",
    ],
    command: `curl https://api.shipengine.com/v1/environment/webhooks \\
  -H "API-Key: $SHIPENGINE_API_KEY" -H "Content-Type: application/json" \\
  -d '{"event": "track", "url": "{url}", "headers": [{"key": "X-Webhook-Token", "value": "'"$TOKEN"'"}]}'`,
  },
  secret: {
    name: "Token",
    where: "You choose it. ShipEngine signs for all its customers with the same keys, so this proves your account.",
    chosenByUser: true,
  },
  testedAgainst:
    "Signatures written out from the vendor's documentation and third-party code, under a key pair made for the tests.",
  timeoutSeconds: 10,
  retries: { policy: "Up to 3 attempts.", keepsTrying: null },
  unconfirmed: [
    "The signature's padding and encoding, what it signs, the form of the timestamp and the address of the key set.",
    "The names of the event types other than `API_TRACK`, and whether a webhook carries `status_detail_code`.",
  ],
  unchecked: ["timeout", "events", "sample"],

  scheme: withToken(
    signature({
      header: "X-ShipEngine-RSA-SHA256-Signature",
      encodings: ["base64"],
      signs: "{timestamp}.{body}",
      timestampHeader: "X-ShipEngine-Timestamp",
      timestampUnit: "iso8601",
      publicKey: "rsa",
      fetchedFrom: {
        locate: ({ headers }) => ({ url: "https://api.shipengine.com/jwks", keyId: headerOf(headers, KEY_ID_HEADER) }),
      },
    }),
    orElse(headerToken("X-Webhook-Token"), queryToken),
  ),
  type: "resource_type",
  deduplication: sameBytes,
  events: {
    API_TRACK: "A parcel has new tracking details.",
    API_BATCH: "A batch of labels has been processed.",
    API_RATE: "A shipment has new rates.",
    API_CARRIER_CONNECTED: "A carrier account was connected.",
    API_ORDER_SOURCE_REFRESH_COMPLETE: "An order source has been refreshed.",
    API_SALES_ORDERS_IMPORTED: "Sales orders were imported.",
    API_REPORT_COMPLETE: "A report is ready.",
  },
  sample(resource_type, make) {
    const resource_url = `https://api.shipengine.com/v1/resources/se-${make.number()}`;
    return {
      body: { resource_url, resource_type, ...(resource_type === "API_TRACK" && { data: sampleTracking(make) }) },
    };
  },
  shipments: {
    summary:
      "Only `API_TRACK` is read. The reference is `data.tracking_number`, and the status is `data.status_code`. The history is `data.events`, and the time is that of its latest item.",
    scope: "team",
    statuses: {
      NY: "pending",
      AC: "picked_up",
      IT: "in_transit",
      AT: "exception",
      SP: "ready_for_pickup",
      DE: "delivered",
      EX: "exception",
    },
    subStatuses: DETAILS,
    read(at, type) {
      if (type !== "API_TRACK") return undefined;
      const latest = latestOf(at("data.events"), "occurred_at");
      const { time, place, reason } = scanOf(latest);
      const { word, status } = scanOf(readerOf(at("data")));
      return {
        reference: at("data.tracking_number"),
        word,
        status,
        time,
        place,
        reason: at("data.exception_description") || reason,
        carrier: at("data.carrier_code"),
        expectedAt: at("data.estimated_delivery_date"),
        signedBy: latest("signer"),
        history: itemsOf(at("data.events")).map(scanOf),
      };
    },
  },
};
