import type { Json } from "@/lib/base/json";
import type { ShipmentStatus } from "@/lib/domain/shipments";
import { sameBytes } from "../deduplication";
import type { Provider } from "../definition";
import { orElse } from "../schemes/scheme";
import { headerToken, queryToken } from "../schemes/token";
import type { Reader } from "../shipments";

const EVENTS: Record<string, string> = {
  I: "A parcel is on its way.",
  M: "A label was made.",
  MV: "A label was voided.",
  U: "A parcel has a new delivery date or time.",
  X: "A parcel has a problem.",
  D: "A parcel is being delivered, or was delivered.",
};

/** Turns YYYYMMDD into an ISO 8601 date. */
const dateOf = (value: Json | undefined) =>
  typeof value === "string" ? /^(\d{4})(\d\d)(\d\d)$/.exec(value)?.slice(1).join("-") : undefined;

function timeOf(at: Reader): string | undefined {
  const date = dateOf(at("gmtActivityDate"));
  const time = at("gmtActivityTime");
  const clock = typeof time === "string" ? /^(\d\d)(\d\d)(\d\d)$/.exec(time)?.slice(1).join(":") : undefined;
  return date && clock && `${date}T${clock}Z`;
}

function statusOf(at: Reader, type: string): ShipmentStatus | undefined {
  if (type === "D") return at("actualDeliveryDate") ? "delivered" : "out_for_delivery";
  return type === "I" && at("activityStatus.code") === "OT" ? "out_for_delivery" : undefined;
}

export const ups: Provider = {
  id: "ups",
  name: "UPS",
  docsUrl: "https://github.com/UPS-API/api-documentation",
  group: "parcels",
  reports: "Tracking of UPS parcels, from Track Alert.",
  setup: {
    where: "The UPS Track Alert API, or the UPS Developer Portal",
    steps: [
      "Choose or generate a credential, and save it on the connection.",
      "With version 1 of the API, subscribe with the URL and that credential.",
      "With version 2, enter the URL in the portal with `?token=` and the credential after it. Do not choose OAuth.",
    ],
  },
  secret: { name: "Credential", where: "You set it when you subscribe.", chosenByUser: true },
  proves: "The sender knew the credential. Nothing is signed, so only HTTPS protects the body.",
  testedAgainst: "Requests written out from the vendor's API specification.",
  timeoutSeconds: null,
  retries: { policy: "UPS does not say whether it retries.", keepsTrying: null },
  notes: [
    "A parcel's subscription lasts 14 days.",
    "`deliveryPhoto` is a whole image in base64, so an event can be large.",
  ],
  unconfirmed: [
    "How version 2 sends the credential, which is why the token in the URL is accepted.",
    "That the type `D` means delivered only with `actualDeliveryDate`.",
  ],
  unchecked: ["setup", "retries", "events", "sample"],

  scheme: orElse(headerToken("Credential"), queryToken),
  type: "activityStatus.type",
  deduplication: sameBytes,
  events: EVENTS,
  sample(type, make) {
    const [date = "", time = ""] = make.time.slice(0, 19).replace(/[-:]/g, "").split("T");
    const delivered = type === "D";
    return {
      body: {
        trackingNumber: make.trackingNumber(),
        localActivityDate: date,
        localActivityTime: time,
        gmtActivityDate: date,
        gmtActivityTime: time,
        gmtOffset: "+00:00",
        activityLocation: { city: "Louisville", stateProvince: "KY", postalCode: "", country: "US" },
        activityStatus: { type, code: delivered ? "FS" : "DP", description: delivered ? "Delivered" : "A test scan" },
        scheduledDeliveryDate: make.soon.slice(0, 10).replaceAll("-", ""),
        actualDeliveryDate: delivered ? date : "",
        actualDeliveryTime: delivered ? time : "",
        deliveryStartTime: "090000",
        deliveryEndTime: "170000",
        deliveryPhoto: "",
      },
    };
  },
  shipments: {
    summary:
      "The reference is `trackingNumber`, the time is `gmtActivityDate` and `gmtActivityTime`, and the status is the type. `D` is `delivered` with `actualDeliveryDate`, and `out_for_delivery` without it, as is `I` with the code `OT`. `U` changes only the expected date.",
    scope: "team",
    statuses: { M: "pending", MV: "cancelled", I: "in_transit", U: "in_transit", X: "exception" },
    read: (at, type) => ({
      reference: at("trackingNumber"),
      word: type,
      status: statusOf(at, type),
      estimateOnly: type === "U",
      time: timeOf(at),
      otherReferences: [at("alternateTrackingNumber")],
      carrier: "UPS",
      place: ["city", "stateProvince", "country"].map((part) => at(`activityLocation.${part}`)),
      reason: at("activityStatus.description"),
      expectedAt: dateOf(at("scheduledDeliveryDate")),
      signedBy: at("receivedBy"),
    }),
  },
};
