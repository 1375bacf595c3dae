import { isJsonObject, textAt, valueAt } from "@/lib/base/json";
import { keyedBy } from "../deduplication";
import type { Provider } from "../definition";
import { orElse } from "../schemes/scheme";
import { signature } from "../schemes/signature";
import { signedFields } from "../schemes/signed-fields";
import { itemsOf, latestOf, listOf, lookUp } from "../shipments";

/** The substatuses that say more than their status. */
const SUBSTATUSES = {
  transit005: "cleared",
  pickup002: "ready_for_pickup",
  exception006: "held",
  exception008: "cancelled",
  exception010: "returned",
  exception011: "returned",
} as const;

const inHeaders = signature({
  header: "Signature",
  signs: "{timestamp}",
  timestampHeader: "Timestamp",
  toleranceSeconds: 0,
});

const inBody = signedFields({
  summary: "the body's `verify.signature`, of its `verify.timestamp`.",
  covers: "the timestamp, in the body's verify",
  toleranceSeconds: 0,
  read({ payload }) {
    const timestamp = textAt(payload.value, "verify.timestamp");
    return [{ text: timestamp ?? "", timestamp, signatures: [textAt(payload.value, "verify.signature")] }];
  },
  write: ({ payload }) => payload.text,
});

export const trackingmore: Provider = {
  id: "trackingmore",
  name: "TrackingMore",
  docsUrl: "https://www.trackingmore.com/docs/trackingmore",
  group: "parcels",
  reports: "Tracking across carriers and postal services.",
  setup: {
    where: "TrackingMore admin → Developer → Webhook",
    steps: [
      "Copy the webhook secret, and save it on the connection with a query token of your choice.",
      "Add the URL with that token, choose version 4, and pick the statuses.",
    ],
  },
  secret: { name: "Webhook secret", where: "Beside the webhook settings. Only version 4 has one.", optional: true },
  proves: "The signature covers only a timestamp, so the body is as trustworthy as the connection's token.",
  testedAgainst: "Signatures written out from a copy of TrackingMore's documentation.",
  requires: {
    reason: "TrackingMore does not sign the body, so a signature that was seen once would pass with any other body.",
    credentials: true,
  },
  timeoutSeconds: null,
  retries: {
    policy: "Up to 14 attempts, with exponential backoff that doubles from 30 s.",
    keepsTrying: "about 68 hours",
  },
  notes: [
    "Version 2 signs with the account's email address, which is no secret. For it, save no secret and rely on the token.",
    "Its requests have no event type, so the parcel's status is used as one.",
  ],
  unconfirmed: [
    "What is signed. The vendor's text says the body, in base64, but its worked example signs the timestamp, in hex.",
    "The names of the fields, and the substatuses.",
  ],
  unchecked: ["setup", "events", "sample"],

  scheme: orElse(inHeaders, inBody),
  acceptsCredentialsAlone: true,
  secretFields: ["signature"],
  type: ({ payload }) => textAt(payload.value, "data.delivery_status") ?? textAt(payload.value, "data.status"),
  deduplication: keyedBy("The body's `data` is the same.", ({ payload }) => {
    const data = valueAt(payload.json, "data");
    return isJsonObject(data) ? { key: JSON.stringify(data) } : undefined;
  }),
  events: {
    transit: "A parcel is on its way.",
    pending: "A parcel was added, and has not been looked up yet.",
    notfound: "The carrier does not know the number.",
    inforeceived: "The carrier expects the parcel.",
    pickup: "A parcel is out for delivery, or ready to be collected.",
    delivered: "A parcel was delivered.",
    undelivered: "An attempt to deliver failed.",
    exception: "A parcel is held, lost, damaged or going back.",
    expired: "A parcel has had no update for 30 days.",
  },
  sample(delivery_status, make) {
    const substatus = `${delivery_status}001`;
    const checkpoint = {
      checkpoint_date: make.time,
      checkpoint_delivery_status: delivery_status,
      checkpoint_delivery_substatus: substatus,
      tracking_detail: "Processed at the sorting centre",
      location: "Liège, BE",
    };
    const data = {
      id: make.id(),
      tracking_number: make.trackingNumber(),
      courier_code: "bpost",
      order_number: "ORDER-2048",
      delivery_status,
      substatus,
      origin_country: "BE",
      destination_country: "FR",
      latest_event: checkpoint.tracking_detail,
      latest_checkpoint_time: make.time,
      scheduled_delivery_date: make.soon,
      signed_by: null,
      origin_info: { courier_code: "bpost", trackinfo: [checkpoint] },
      destination_info: { courier_code: null, trackinfo: [] },
    };
    return { body: { code: 200, message: "Success", data } };
  },
  shipments: {
    summary:
      "The reference is `data.tracking_number`, the time is `data.latest_checkpoint_time`, and the status is the type. The history is the `trackinfo` of `data.origin_info` and `data.destination_info`.",
    scope: "team",
    statuses: {
      inforeceived: "pending",
      transit: "in_transit",
      pickup: "out_for_delivery",
      undelivered: "exception",
      expired: "exception",
    },
    subStatuses: SUBSTATUSES,
    read(at, type) {
      const checkpoints = ["origin", "destination"].flatMap((leg) => listOf(at(`data.${leg}_info.trackinfo`)));
      const latest = latestOf(checkpoints, "checkpoint_date");
      return {
        reference: at("data.tracking_number"),
        word: type,
        status: lookUp(at("data.substatus"), SUBSTATUSES),
        time: at("data.latest_checkpoint_time"),
        orderReference: at("data.order_number"),
        carrier: at("data.courier_code") ?? at("data.carrier_code"),
        place: [latest("location")],
        reason: latest("tracking_detail") ?? at("data.latest_event"),
        expectedAt: at("data.scheduled_delivery_date"),
        signedBy: at("data.signed_by"),
        history: itemsOf(checkpoints).map((step) => ({
          word: step("checkpoint_delivery_status"),
          status: lookUp(step("checkpoint_delivery_substatus"), SUBSTATUSES),
          time: step("checkpoint_date"),
          place: [step("location")],
          reason: step("tracking_detail"),
        })),
      };
    },
  },
};
