import { z } from "zod";
import { textAt, valueAt, type Json, type JsonObject } from "@/lib/base/json";
import { sameSecret } from "@/lib/crypto/tokens";
import { MIXED_BATCH_TYPE, typeOfItems, type Batch } from "../batch";
import { sameBytes } from "../deduplication";
import { configurable, type Provider } from "../definition";
import { queryParameter } from "../headers";
import { plainText } from "../option-fields";
import { textResponse, echo } from "../responses";
import type { SampleValues } from "../sample-values";
import { signature } from "../schemes/signature";
import { joinType, splitType } from "../type-parts";
import type { Handshake, InboundRequest } from "../types";

const batch: Batch = { fields: ["entry"] };

const options = z.strictObject({
  verifyToken: plainText(500).default("").meta({
    title: "Verify token",
    description: "A text of your choice, which you also enter at Meta beside the callback URL.",
  }),
});

function handshakeWith(verifyToken: string, { method, url }: InboundRequest): Handshake | undefined {
  if (method !== "GET" || queryParameter(url, "hub.mode") !== "subscribe") return undefined;
  const matches = verifyToken !== "" && sameSecret(queryParameter(url, "hub.verify_token") ?? "", verifyToken);
  if (matches) return echo(queryParameter(url, "hub.challenge"));
  const problem = "Its verify token is not the one in this connection's options. Enter the same text in both places.";
  return { ...textResponse("The verify token is wrong.", 403), unsigned: true, problem };
}

function fieldOf(entry: Json): string | undefined {
  return valueAt(entry, "messaging") ? "messaging" : typeOfChanges(valueAt(entry, "changes"));
}

function typeOfChanges(changes: Json | undefined): string | undefined {
  const fields = new Set(Array.isArray(changes) ? changes.map((change) => textAt(change, "field")) : []);
  return fields.size > 1 ? MIXED_BATCH_TYPE : [...fields][0];
}

const fieldOfEntries = typeOfItems(batch, fieldOf);

function sampleEntry(field: string | null, make: SampleValues): JsonObject {
  const id = String(make.number());
  if (field === "messaging") {
    const message = { mid: make.id("m_"), text: "Where is my order?" };
    const timestamp = make.seconds * 1000;
    return {
      id,
      time: timestamp,
      messaging: [{ sender: { id: String(make.number()) }, recipient: { id }, timestamp, message }],
    };
  }
  const whatsApp = {
    messaging_product: "whatsapp",
    metadata: { display_phone_number: "12025550101", phone_number_id: String(make.number()) },
    contacts: [{ profile: { name: "A customer" }, wa_id: "12025550102" }],
    messages: [
      {
        from: "12025550102",
        id: make.id("wamid."),
        timestamp: String(make.seconds),
        type: "text",
        text: { body: "Where is my order?" },
      },
    ],
  };
  const value: JsonObject = field === "messages" ? whatsApp : { id: String(make.number()), created_time: make.seconds };
  return { id, time: make.seconds, changes: [{ field, value }] };
}

export const meta: Provider = {
  id: "meta",
  name: "Meta",
  docsUrl: "https://developers.facebook.com/docs/graph-api/webhooks/getting-started",
  group: "messaging",
  reports: "Messages and changes on WhatsApp, Messenger, Facebook pages and Instagram.",
  setup: {
    where: "The App Dashboard → Webhooks, or WhatsApp → Configuration",
    steps: [
      "Save the app secret on the connection, and a verify token of your choice in its options.",
      "Enter the URL as the callback URL, with the same verify token. Hookyard responds to the challenge.",
      "Subscribe to the fields that you want.",
    ],
  },
  secret: { name: "App secret", where: "In the App Dashboard, under App settings → Basic." },
  proves:
    "Meta signed this body for the app whose secret this connection has. One app may serve many pages or numbers.",
  timeoutSeconds: null,
  retries: { policy: "Retries at growing intervals.", keepsTrying: null },
  notes: [
    "The type is `object` followed by the field that changed. A WhatsApp message's id comes again with each of its statuses.",
  ],
  unconfirmed: ["That a retry has the same bytes."],
  unchecked: ["setup", "retries", "events", "sample"],

  scheme: signature({ header: "X-Hub-Signature-256", prefix: "sha256=" }),
  batch,
  type: (request) => joinType(textAt(request.payload.json, "object"), fieldOfEntries(request)),
  deduplication: sameBytes,
  events: {
    "whatsapp_business_account.messages": "A WhatsApp message came in, or the status of a sent one changed.",
    "whatsapp_business_account.message_template_status_update": "A template was approved, rejected or paused.",
    "page.messaging": "Something happened in a Messenger conversation.",
    "page.feed": "A page's feed changed.",
    "page.leadgen": "Someone filled in a lead form.",
    "instagram.messaging": "Something happened in an Instagram conversation.",
    "instagram.comments": "A post got a comment.",
  },
  sample(type, make) {
    const { subject, action } = splitType(type);
    return { body: { object: subject, entry: [sampleEntry(action, make)] } };
  },
  ...configurable(options, ({ verifyToken }) => ({
    handshake: (request: InboundRequest) => handshakeWith(verifyToken, request),
  })),
};
