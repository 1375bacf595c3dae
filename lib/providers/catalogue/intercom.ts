import type { JsonObject } from "@/lib/base/json";
import { sameFields } from "../deduplication";
import type { Provider } from "../definition";
import { signature } from "../schemes/signature";
import { splitType } from "../type-parts";

export const intercom: Provider = {
  id: "intercom",
  name: "Intercom",
  docsUrl: "https://developers.intercom.com/docs/references/webhooks/webhook-models",
  group: "office",
  reports: "Conversations, contacts and tickets.",
  setup: {
    where: "The Developer Hub → the app → Webhooks",
    steps: [
      "Copy the app's client secret, and save it on the connection.",
      "Enter the URL, and pick the topics. Hookyard responds to the HEAD request with which Intercom checks it.",
    ],
  },
  secret: { name: "Client secret", where: "In the Developer Hub, under Basic information." },
  timeoutSeconds: 5,
  retries: { policy: "Retries once after a minute. A 429 slows all its requests.", keepsTrying: null },
  stopsSending: {
    when: "A private app's webhook is suspended after seven days of errors.",
    resume: "Set it live again on the app's Webhooks page.",
  },
  unconfirmed: [
    "That the key is the client secret.",
    "That a retry keeps its `id`.",
    "That saving the URL sends a HEAD request.",
  ],
  unchecked: ["setup", "timeout", "retries", "events", "sample"],

  scheme: signature({ header: "X-Hub-Signature", prefix: "sha1=", hash: "sha1" }),
  type: "topic",
  deduplication: sameFields("id"),
  events: {
    "conversation.user.created": "A customer began a conversation.",
    "conversation.user.replied": "A customer replied.",
    "conversation.admin.replied": "A teammate replied.",
    "conversation.admin.closed": "A conversation was closed.",
    "contact.user.created": "A user was added.",
    "ticket.created": "A ticket was created.",
    ping: "A test of the webhook.",
  },
  sample(topic, make) {
    const { subject } = splitType(topic);
    const author = { type: "user", id: make.id(), name: "A customer", email: "customer@example.com" };
    const conversation = {
      state: "open",
      priority: "not_priority",
      admin_assignee_id: null,
      source: { type: "conversation", body: "<p>Where is my order?</p>", author },
    };
    const details: JsonObject =
      subject === "contact" ? { role: "user", name: author.name, email: author.email } : conversation;
    const item = {
      type: subject,
      id: String(make.number()),
      created_at: make.seconds,
      updated_at: make.seconds,
      ...details,
    };
    const delivery = {
      delivery_status: "pending",
      delivery_attempts: 1,
      first_sent_at: make.seconds,
      created_at: make.seconds,
    };
    return {
      body: {
        type: "notification_event",
        id: `notif_${make.uuid()}`,
        app_id: "example1",
        topic,
        data: { type: "notification_event_data", item },
        ...delivery,
      },
    };
  },
};
