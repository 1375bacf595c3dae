import type { ShipmentStatus } from "@/lib/domain/shipments";
import { sameBytes } from "../deduplication";
import type { Provider, Sample } from "../definition";
import { signature } from "../schemes/signature";

/** Sendcloud gives each status an id and a message, and either is enough. */
const STATUSES: [id: number, message: string, ours: ShipmentStatus][] = [
  [1, "Announced", "pending"],
  [13, "Announced: not collected", "pending"],
  [999, "No label", "pending"],
  [1000, "Ready to send", "pending"],
  [1001, "Being announced", "pending"],
  // A request to cancel changes nothing until the carrier confirms it, and `pending` never undoes a pickup.
  [1999, "Cancellation requested", "pending"],
  [2001, "Submitting cancellation request", "pending"],
  [22, "Shipment picked up by driver", "picked_up"],
  [3, "En route to sorting center", "in_transit"],
  [4, "Delivery delayed", "in_transit"],
  [5, "Sorted", "in_transit"],
  [6, "Not sorted", "in_transit"],
  [7, "Being sorted", "in_transit"],
  [91, "Parcel en route", "in_transit"],
  [62989, "At Customs", "in_transit"],
  [62990, "At sorting centre", "in_transit"],
  [62993, "Delivery method changed", "in_transit"],
  [62994, "Delivery date changed", "in_transit"],
  [62995, "Delivery address changed", "in_transit"],
  [92, "Driver en route", "out_for_delivery"],
  [12, "Awaiting customer pickup", "ready_for_pickup"],
  [11, "Delivered", "delivered"],
  [93, "Shipment collected by customer", "delivered"],
  [8, "Delivery attempt failed", "exception"],
  [15, "Error collecting", "exception"],
  [80, "Unable to deliver", "exception"],
  [94, "Parcel cancellation failed.", "exception"],
  [1002, "Announcement failed", "exception"],
  [62991, "Refused by recipient", "exception"],
  [62996, "Exception", "exception"],
  [62997, "Address invalid", "exception"],
  [62992, "Returned to sender", "returned"],
  [1998, "Cancelled upstream", "cancelled"],
  [2000, "Cancelled", "cancelled"],
  [1337, "Unknown status - check carrier track & trace page for more insights", "unknown"],
];

export const sendcloud: Provider = {
  id: "sendcloud",
  name: "Sendcloud",
  docsUrl: "https://sendcloud.dev",
  group: "parcels",
  reports: "Parcels and returns across European carriers.",
  setup: {
    where: "Sendcloud panel → Settings → Integrations, on your API integration",
    steps: [
      "Save the integration's secret key on the connection, or its webhook signature key if it has one.",
      "Turn webhook feedback on, and enter the URL.",
    ],
  },
  secret: { name: "Secret key", where: "In the integration's settings." },
  timeoutSeconds: null,
  retries: { policy: "10 retries, with backoff from 5 min to 1 h.", keepsTrying: null },
  unconfirmed: ["The retries, and the ids and messages of the parcel statuses."],

  scheme: signature({ header: "Sendcloud-Signature" }),
  type: "action",
  deduplication: sameBytes,
  events: {
    parcel_status_changed: "A parcel moved to another status.",
    return_created: "A return was created.",
    integration_connected: "An integration was added.",
    integration_updated: "An integration changed.",
    integration_deleted: "An integration was removed.",
  },
  sample(action, make): Sample {
    const id = make.number();
    const timestamp = Date.parse(make.time);
    if (action.startsWith("integration_")) return { body: { action, timestamp, integration: { id } } };
    if (action !== "parcel_status_changed") return { body: { action, timestamp, data: { id } } };
    const parcel = {
      id,
      tracking_number: make.trackingNumber(),
      order_number: "ORDER-2048",
      status: { id: 91, message: "Parcel en route" },
      carrier: { code: "postnl" },
      name: "Test Customer",
      email: "customer@example.com",
      address: "Voorbeeldstraat 1",
      city: "Utrecht",
      postal_code: "3511 AA",
      country: { iso_2: "NL", iso_3: "NLD", name: "Netherlands" },
      weight: "1.200",
      shipment: { id: 8, name: "Standard" },
      is_return: false,
    };
    return { body: { action, timestamp, parcel } };
  },
  shipments: {
    summary:
      "The reference is `parcel.tracking_number`, the time is `carrier_status_change_timestamp` or else `timestamp`, and the status is `parcel.status`.",
    scope: "team",
    statuses: Object.fromEntries(STATUSES.map(([, message, ours]) => [message, ours])),
    read: (at) => ({
      reference: at("parcel.tracking_number"),
      word: at("parcel.status.message") ?? at("parcel.status.id"),
      status: STATUSES.find(([id]) => id === at("parcel.status.id"))?.[2],
      time: at("carrier_status_change_timestamp") || at("timestamp"),
      orderReference: at("parcel.order_number"),
      carrier: at("parcel.carrier.code"),
      reason: at("parcel.status.message"),
    }),
  },
};
