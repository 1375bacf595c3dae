import { sameBytesWithinAnHour } from "../deduplication";
import type { Provider } from "../definition";
import { signature } from "../schemes/signature";
import { itemsOf, lookUp, readerOf, type RawScan, type Reader } from "../shipments";

const SUB_STATUSES = {
  InTransit_PickedUp: "picked_up",
  InTransit_CustomsReleased: "cleared",
  InTransit_CustomsRequiringInformation: "held",
  Exception_Returning: "returned",
  Exception_Returned: "returned",
  Exception_Cancel: "cancelled",
} as const;

function scanOf(event: Reader): RawScan {
  const subStatus = event("sub_status");
  return {
    // A sub-status starts with its status, as in `InTransit_Other`. Most events have no `stage`.
    word: typeof subStatus === "string" ? subStatus.split("_", 1)[0] : event("stage"),
    status: lookUp(subStatus, SUB_STATUSES),
    time: event("time_utc") ?? event("time_iso"),
    place: [event("location")],
    reason: event("description"),
  };
}

export const seventeenTrack: Provider = {
  id: "17track",
  name: "17TRACK",
  docsUrl: "https://asset.17track.net/api/document/v2.2_en/index.html",
  group: "parcels",
  reports: "Tracking across carriers and postal services.",
  setup: {
    where: "The API dashboard at api.17track.net → Settings",
    steps: [
      "Copy the API key, and save it on the connection.",
      "Enter the URL in the WebHook section, and choose version 2 or later of the payload.",
    ],
  },
  secret: { name: "API key", where: "In the API dashboard, under Settings." },
  timeoutSeconds: null,
  retries: { policy: "3 retries, after 10 min, 30 min and 1 h.", keepsTrying: "about 100 minutes" },
  unconfirmed: ["The signature's header and what it signs.", "The retries."],

  scheme: signature({ header: "sign", signs: "{body}/{secret}" }),
  type: "event",
  deduplication: sameBytesWithinAnHour,
  events: {
    TRACKING_UPDATED: "A parcel has new tracking details.",
    TRACKING_STOPPED: "A parcel is no longer tracked.",
  },
  sample(event, make) {
    const parcel = { number: make.trackingNumber(), carrier: 3011 };
    const track_info = {
      latest_status: { status: "InTransit", sub_status: "InTransit_Other" },
      latest_event: { time_utc: make.time, description: "Left the sorting centre", location: "Guangzhou" },
      time_metrics: { estimated_delivery_date: { to: make.soon } },
    };
    return { body: { event, data: event === "TRACKING_STOPPED" ? parcel : { ...parcel, track_info } } };
  },
  shipments: {
    summary:
      "Only `TRACKING_UPDATED` is read. The reference is `data.number`. The status is `latest_status` and the time is " +
      "that of `latest_event`, both in `data.track_info`. " +
      "The history is the `events` of each carrier in `tracking.providers`.",
    scope: "team",
    statuses: {
      InfoReceived: "pending",
      AvailableForPickup: "ready_for_pickup",
      DeliveryFailure: "exception",
      Expired: "exception",
    },
    subStatuses: SUB_STATUSES,
    read(at, type) {
      if (type !== "TRACKING_UPDATED") return undefined;
      const info = readerOf(at("data.track_info"));
      const estimate = readerOf(info("time_metrics.estimated_delivery_date"));
      return {
        reference: at("data.number"),
        word: info("latest_status.status"),
        status: lookUp(info("latest_status.sub_status"), SUB_STATUSES),
        time: info("latest_event.time_utc") ?? info("latest_event.time_iso"),
        carrier: info("tracking.providers.0.provider.name"),
        place: [info("latest_event.location")],
        reason: info("latest_event.description"),
        expectedAt: estimate("to") ?? estimate("from"),
        history: itemsOf(info("tracking.providers"))
          .slice(0, 5)
          .flatMap((carrier) => itemsOf(carrier("events")).map(scanOf)),
      };
    },
  },
};
