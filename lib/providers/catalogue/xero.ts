import { textAt, valueAt } from "@/lib/base/json";
import { sameItems, typeOfItems } from "../batch";
import type { Provider } from "../definition";
import { emptyResponse } from "../responses";
import { signature } from "../schemes/signature";
import { joinType } from "../type-parts";

const batch = { fields: ["events"] };

export const xero: Provider = {
  id: "xero",
  name: "Xero",
  docsUrl: "https://developer.xero.com/documentation/guides/webhooks/overview/",
  group: "payments",
  reports: "Changes to invoices, credit notes, contacts and app subscriptions.",
  setup: {
    where: "Xero Developer → My Apps → your app → Webhooks",
    steps: [
      "Enter the URL, which must be HTTPS on port 443, and pick the categories.",
      "Copy the webhooks key, and save it on the connection.",
      "Choose Send 'Intent to receive'. Xero then sends rightly and wrongly signed requests, and Hookyard responds to each.",
    ],
  },
  secret: { name: "Webhooks key", where: "On the app's Webhooks page." },
  timeoutSeconds: 5,
  retries: { policy: "Retries with backoff.", keepsTrying: "about 24 hours" },
  stopsSending: {
    when: "A webhook is disabled after 24 hours of failures.",
    resume: "Send 'Intent to receive' again from the app's Webhooks page.",
  },
  notes: [
    "One request can hold several events, also of different organisations. An event has only the id of what changed.",
  ],
  unconfirmed: ["That the key is used as text, though it looks like base64.", "The deduplication rule."],
  unchecked: ["setup", "retries", "events", "sample"],

  scheme: signature({ header: "X-Xero-Signature", encodings: ["base64"] }),
  handshake({ payload }) {
    const events = valueAt(payload.json, "events");
    return Array.isArray(events) && events.length === 0 ? { ...emptyResponse(), testsRefusal: true } : undefined;
  },
  response: emptyResponse(),
  rejectionResponse: emptyResponse(401),
  batch,
  type: typeOfItems(batch, (event) => joinType(textAt(event, "eventCategory"), textAt(event, "eventType"))),
  deduplication: sameItems(
    batch,
    "The `tenantId`, `resourceId`, `eventType` and `eventDateUtc` of each of `events` are the same.",
    (event) => ["tenantId", "resourceId", "eventType", "eventDateUtc"].map((field) => textAt(event, field)),
  ),
  events: {
    "INVOICE.UPDATE": "An invoice changed.",
    "INVOICE.CREATE": "An invoice was created.",
    "CREDITNOTE.UPDATE": "A credit note changed.",
    "CREDITNOTE.CREATE": "A credit note was created.",
    "CONTACT.UPDATE": "A contact changed.",
    "CONTACT.CREATE": "A contact was created.",
    "SUBSCRIPTION.UPDATE": "A subscription to your app changed.",
    "SUBSCRIPTION.CREATE": "Someone subscribed to your app.",
  },
  sample(type, make) {
    const [eventCategory = "", eventType = ""] = type.split(".");
    const resourceId = make.uuid();
    const event = {
      resourceUrl: `https://api.xero.com/api.xro/2.0/${eventCategory.toLowerCase()}s/${resourceId}`,
      resourceId,
      eventDateUtc: make.time.slice(0, -1),
      eventType,
      eventCategory,
      tenantId: make.uuid(),
      tenantType: "ORGANISATION",
    };
    return { body: { events: [event], firstEventSequence: 1, lastEventSequence: 1, entropy: make.id().toUpperCase() } };
  },
};
