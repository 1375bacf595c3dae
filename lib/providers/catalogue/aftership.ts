import { sameFields } from "../deduplication";
import type { Provider } from "../definition";
import { signature } from "../schemes/signature";
import { itemsOf, latestOf, listOf, lookUp, readerOf, type RawScan, type Reader } from "../shipments";

/** The subtags that say more than their tag. Every other one starts with its tag, and has that status. */
const SUBTAGS = {
  InTransit_002: "picked_up",
  InTransit_005: "cleared",
  Exception_004: "held",
  Exception_006: "held",
  Exception_010: "returned",
  Exception_011: "returned",
} as const;

const placeOf = (scan: Reader) => (scan("location") ? [scan("location")] : [scan("city"), scan("state")]);

const scanOf = (scan: Reader): RawScan => ({
  word: scan("tag"),
  status: lookUp(scan("subtag"), SUBTAGS),
  time: scan("checkpoint_time"),
  place: placeOf(scan),
  reason: scan("message"),
});

export const aftership: Provider = {
  id: "aftership",
  name: "AfterShip",
  docsUrl: "https://www.aftership.com/docs/tracking/webhook/webhook-overview",
  group: "parcels",
  reports: "Tracking across carriers, and estimated delivery dates.",
  setup: {
    where: "AfterShip Tracking → Notifications → Webhooks",
    steps: [
      "Copy the webhook secret, and save it on the connection.",
      "Add the URL, whose port must be 80, 443 or 8080, and pick the events.",
    ],
  },
  secret: { name: "Webhook secret", where: "On the page of the webhook settings." },
  timeoutSeconds: null,
  retries: {
    policy: "Up to 14 attempts, with exponential backoff that doubles from 30 s.",
    keepsTrying: "about 68 hours",
  },

  scheme: signature({ header: "AfterShip-Hmac-Sha256", encodings: ["base64"] }),
  type: "event",
  deduplication: sameFields("event_id"),
  events: {
    tracking_update: "A parcel has new tracking details.",
    edd_revise: "A parcel's estimated delivery date changed.",
    tracking_pending_time: "A parcel has been pending for longer than you allow.",
  },
  sample(event, make) {
    const tag = event === "tracking_pending_time" ? "Pending" : "InTransit";
    const status = { tag, subtag: `${tag}_001` };
    const msg = {
      id: make.id(),
      tracking_number: make.trackingNumber(),
      slug: "dpd",
      ...status,
      active: true,
      updated_at: make.time,
      signed_by: null,
      custom_fields: {},
      order_id: "2048",
      order_number: "ORDER-2048",
      latest_estimated_delivery: { datetime: make.soon },
      checkpoints: [
        { ...status, checkpoint_time: make.time, location: "Lyon, France", message: "Sorted at the depot" },
      ],
    };
    return { body: { event, event_id: make.uuid(), ts: make.seconds, msg } };
  },
  shipments: {
    summary:
      "The reference is `msg.tracking_number`, the time is `ts`, and the status is `msg.tag`. `edd_revise` changes only the expected date. The history is `msg.checkpoints`.",
    scope: "team",
    statuses: {
      InfoReceived: "pending",
      AvailableForPickup: "ready_for_pickup",
      AttemptFail: "exception",
      Expired: "exception",
    },
    subStatuses: SUBTAGS,
    read(at, type) {
      const scan = latestOf(at("msg.checkpoints"), "checkpoint_time");
      const estimate = readerOf(at("msg.latest_estimated_delivery"));
      return {
        reference: at("msg.tracking_number"),
        word: at("msg.tag"),
        status: lookUp(at("msg.subtag"), SUBTAGS),
        estimateOnly: type === "edd_revise",
        // A checkpoint's time is local, and often has no zone.
        time: at("ts") ?? at("msg.updated_at") ?? scan("checkpoint_time"),
        orderReference: at("msg.order_number") || at("msg.order_id"),
        carrier: at("msg.slug"),
        place: placeOf(scan),
        reason: scan("message") || at("msg.subtag_message"),
        expectedAt: estimate("datetime") ?? estimate("datetime_max") ?? at("msg.expected_delivery"),
        signedBy: at("msg.signed_by"),
        proofUrls: listOf(at("msg.proof_of_delivery")).map((proof) => readerOf(proof)("url")),
        history: itemsOf(at("msg.checkpoints")).map(scanOf),
      };
    },
  },
};
