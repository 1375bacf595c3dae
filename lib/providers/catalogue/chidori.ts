import { sameFields } from "../deduplication";
import type { Provider } from "../definition";
import { reserialised } from "../schemes/reserialised";
import { signature, TIMED_PARTS } from "../schemes/signature";

export const chidori: Provider = {
  id: "chidori",
  name: "Chidori",
  docsUrl: null,
  group: "parcels",
  reports: "The status of courier deliveries.",
  setup: {
    where: "The settings at chidori.africa/dashboard",
    steps: [
      "Copy the signing secret, and save it on the connection.",
      "Set the URL, which must be HTTPS, as the webhook URL.",
    ],
  },
  secret: { name: "Signing secret", where: "Beside the webhook URL in the dashboard." },
  timeoutSeconds: 10,
  retries: { policy: "3 retries, after 1 s, 5 s and 30 s.", keepsTrying: "about 36 seconds" },

  scheme: signature({ ...TIMED_PARTS, header: "X-Webhook-Signature", forms: [reserialised] }),
  type: "event",
  deduplication: sameFields("id"),
  events: { "delivery.status_changed": "A delivery moved to another status." },
  sample(event, make) {
    const data = { deliveryId: make.uuid(), trackingId: make.trackingNumber(), status: "PICKED_UP", isPaid: true };
    return { body: { id: make.id("evt_"), event, timestamp: make.time, data } };
  },
  shipments: {
    summary: "The reference is `data.trackingId`, the time is `timestamp`, and the status is `data.status`.",
    scope: "team",
    statuses: { PAID: "pending", ASSIGNED: "pending" },
    read: (at) => ({ reference: at("data.trackingId"), word: at("data.status"), time: at("timestamp") }),
  },
};
