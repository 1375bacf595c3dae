import { DAY, later } from "@/lib/base/clock";
import { sameBytesWithinAnHour } from "../deduplication";
import type { Provider } from "../definition";
import type { SampleValues } from "../sample-values";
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

const CARRIER = { key: 3011, name: "China Post", alias: "China Post", tel: null, homepage: null, country: "CN" };

function sampleAddress(country: string, city: string) {
  const coordinates = { longitude: null, latitude: null };
  return { country, state: null, city, street: null, postal_code: null, coordinates };
}

function sampleInfo(make: SampleValues) {
  const step = (daysAgo: number, stage: string, sub_status: string, description: string, city: string) => {
    const time = `${later(new Date(make.time), -daysAgo * DAY)
      .toISOString()
      .slice(0, 19)}Z`;
    const address = sampleAddress("CN", city);
    return { time_iso: time, time_utc: time, description, location: city, stage, sub_status, address };
  };
  const latest = step(0, "Departure", "InTransit_Departure", "Left the sorting centre", "Guangzhou");
  const events = [
    latest,
    step(1, "PickedUp", "InTransit_PickedUp", "Collected from the sender", "Shenzhen"),
    step(2, "InfoReceived", "InfoReceived", "The label was created", "Shenzhen"),
  ];
  const service_type = "Registered parcel";
  const sync = { latest_sync_status: "Success", latest_sync_time: latest.time_utc, events_hash: make.number() };
  return {
    shipping_info: {
      shipper_address: sampleAddress("CN", "Shenzhen"),
      recipient_address: sampleAddress("GB", "Leeds"),
    },
    latest_status: { status: "InTransit", sub_status: latest.sub_status, sub_status_descr: null },
    latest_event: latest,
    time_metrics: {
      days_after_order: 2,
      days_of_transit: 1,
      days_of_transit_done: 0,
      days_after_last_update: 0,
      estimated_delivery_date: { source: "Official", from: make.soon, to: make.soon },
    },
    milestone: events.toReversed().map(({ stage, time_iso, time_utc }) => ({ key_stage: stage, time_iso, time_utc })),
    misc_info: {
      risk_factor: 0,
      service_type,
      weight_raw: "0.8 kg",
      weight_kg: "0.8",
      pieces: "1",
      dimensions: null,
      customer_number: null,
      reference_number: null,
      local_number: null,
      local_provider: null,
      local_key: 0,
    },
    tracking: { providers_hash: make.number(), providers: [{ provider: CARRIER, service_type, ...sync, events }] },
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
  unconfirmed: [
    "The signature's header and what it signs.",
    "The retries.",
    "The test event's fields, which follow third-party clients.",
  ],

  scheme: signature({ header: "sign", signs: "{body}/{secret}" }),
  type: "event",
  deduplication: sameBytesWithinAnHour,
  events: {
    TRACKING_UPDATED: "A parcel has new tracking details.",
    TRACKING_STOPPED: "A parcel is no longer tracked.",
  },
  sample(event, make) {
    const parcel = { number: make.trackingNumber(), carrier: CARRIER.key, param: null, tag: "ORDER-2048" };
    return {
      body: { event, data: event === "TRACKING_STOPPED" ? parcel : { ...parcel, track_info: sampleInfo(make) } },
    };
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
