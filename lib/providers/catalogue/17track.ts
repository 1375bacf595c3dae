import { sameBytesWithinAnHour } from "../deduplication";
import type { Provider } from "../definition";
import { signature } from "../schemes/signature";
import { lookUp, readerOf } from "../shipments";

const SUB_STATUSES = {
  InTransit_PickedUp: "picked_up",
  InTransit_CustomsRequiringInformation: "held",
  Exception_Returning: "returned",
  Exception_Returned: "returned",
  Exception_Cancel: "cancelled",
} as const;

export const seventeenTrack: Provider = {
  id: "17track",
  name: "17TRACK",
  docsUrl: "https://asset.17track.net/api/document/v2.2_en/index.html",
  group: "common",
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
      "The `sub_status` can change the status to `picked_up`, `held`, `returned` or `cancelled`.",
    scope: "team",
    statuses: {
      InfoReceived: "pending",
      AvailableForPickup: "ready_for_pickup",
      DeliveryFailure: "exception",
      Expired: "exception",
    },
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
      };
    },
  },
};
