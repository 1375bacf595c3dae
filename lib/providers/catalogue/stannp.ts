import { isJsonObject, textAt, type Json, type JsonObject } from "@/lib/base/json";
import { MIB } from "@/lib/base/limits";
import { keyedBy } from "../deduplication";
import type { Provider } from "../definition";
import { signature } from "../schemes/signature";
import { listOf, readerOf } from "../shipments";

/** This limit is far above the 50 mailpieces that Stannp puts in one request. */
const MAX_MAILPIECES = 1000;

function inKeyOrder(_key: string, value: Json): Json {
  return isJsonObject(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;
}

export const stannp: Provider = {
  id: "stannp",
  name: "Stannp",
  docsUrl: null,
  group: "parcels",
  reports: "Letters, postcards and mail campaigns, from printing to the door.",
  setup: {
    where: "Stannp account settings → Webhooks",
    steps: [
      "Choose or generate a secret, and save it on the connection.",
      "Create a webhook with the URL, the events and the same secret. Stannp takes a secret only at this step.",
      "Stannp tests the URL at once. Hookyard responds to that test, and does not store or forward it.",
    ],
  },
  secret: { name: "Secret", where: "You set it when you create the webhook.", chosenByUser: true, optional: true },
  timeoutSeconds: null,
  retries: { policy: "3 retries, 30 s apart.", keepsTrying: "about 90 seconds" },
  stopsSending: {
    when: "Five failures within 24 hours pause the webhook.",
    resume: "Subscribe again on the Webhooks page of your Stannp account settings.",
  },
  notes: ["One request holds up to 50 objects. `webhook_id` identifies the webhook, not the event."],
  unconfirmed: [
    "Whether the signature is in hex or base64. Hookyard accepts both.",
    "That `mailpieces[].id` identifies a mailpiece, and that `created` is in UTC.",
  ],

  scheme: signature({ header: "X-Stannp-Signature", encodings: ["hex", "base64"] }),
  type: "event",
  batch: { fields: ["mailpieces", "campaigns", "events"] },
  isProbe: ({ payload }) => textAt(payload.value, "event") === "test_url",
  deduplication: keyedBy("The JSON is the same, apart from `retries`.", ({ payload }) => {
    if (!isJsonObject(payload.json)) return undefined;
    // Sorting a huge body takes seconds, and a retry has its keys in the same order anyway.
    return {
      key: JSON.stringify({ ...payload.json, retries: 0 }, payload.bytes.length <= MIB ? inKeyOrder : undefined),
    };
  }),
  events: {
    mailpiece_status: "Letters or postcards moved to another status.",
    campaign_status: "Campaigns moved to another status.",
    recipient_events: "Something was recorded about recipients.",
  },
  sample(event, make) {
    const objects: Record<string, JsonObject> = {
      mailpiece_status: { mailpieces: [{ id: make.number(), status: "dispatched" }] },
      campaign_status: { campaigns: [{ id: make.number(), status: "printing" }] },
      recipient_events: { events: [{ id: make.number(), recipient_id: make.number() }] },
    };
    const created = make.time.slice(0, 19).replace("T", " ");
    return { body: { webhook_id: make.number(), event, created, retries: 0, ...objects[event] } };
  },
  shipments: {
    summary:
      "Each item of `mailpieces` is a shipment. The reference is its `id`, the status is its `status`, and the time is the body's `created`.",
    scope: "connection",
    statuses: { printing: "pending", dispatched: "in_transit", local_delivery: "out_for_delivery" },
    read: (at) =>
      listOf(at("mailpieces"))
        .slice(0, MAX_MAILPIECES)
        .map(readerOf)
        .map((piece) => ({ reference: piece("id"), word: piece("status"), time: at("created") })),
  },
};
