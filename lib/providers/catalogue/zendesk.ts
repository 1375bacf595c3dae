import { textAt, type JsonObject } from "@/lib/base/json";
import { keyedBy, keyOf, unsignedIdKey } from "../deduplication";
import type { Provider } from "../definition";
import { headerOf } from "../headers";
import { signature } from "../schemes/signature";
import { splitType } from "../type-parts";

/** Zendesk signs with this published secret when a webhook is tested before it is saved. */
const PUBLIC_TEST_SECRET = Buffer.from("this_secret_is_for_testing_only").toString("base64");
const EVENT_PREFIX = "zen:event-type:";

const signed = signature({
  header: "X-Zendesk-Webhook-Signature",
  encodings: ["base64"],
  signs: "{timestamp}{body}",
  timestampHeader: "X-Zendesk-Webhook-Signature-Timestamp",
  timestampUnit: "iso8601",
  toleranceSeconds: 0,
});

export const zendesk: Provider = {
  id: "zendesk",
  name: "Zendesk",
  docsUrl: "https://developer.zendesk.com/documentation/webhooks/verifying/",
  group: "office",
  reports: "Tickets, users and organisations, and calls from triggers and automations.",
  setup: {
    where: "Admin Center → Apps and integrations → Webhooks",
    steps: [
      "Create a webhook with the URL. A test before it is saved is signed with a public secret, so Hookyard rejects it.",
      "Open the saved webhook, reveal its signing secret, and save it on the connection.",
    ],
  },
  secret: { name: "Signing secret", where: "On the saved webhook's page." },
  timeoutSeconds: 12,
  retries: { policy: "Retries a timeout, and a 429 or 503 that has Retry-After.", keepsTrying: null },
  notes: [
    "A trigger sends a body of your own design. Give it a `type` to route by. The method and the query are not signed.",
  ],
  unconfirmed: [
    "That the secret is used as text, although it looks like base64.",
    "That a retry keeps its invocation id.",
  ],
  unchecked: ["setup", "timeout", "retries", "events", "sample"],

  scheme: {
    ...signed,
    secretProblem: (secret) =>
      secret === PUBLIC_TEST_SECRET
        ? "This is Zendesk's public test secret, with which anyone can sign. Save the webhook in Zendesk, and copy its own secret."
        : undefined,
  },
  methods: ["POST", "PUT", "PATCH", "DELETE"],
  isEventGet: ({ headers }) => headerOf(headers, ...signed.headers) !== undefined,
  type: "type",
  // A trigger's body may have an `id` too, but that is the ticket's.
  deduplication: keyedBy(
    "An event's `id` is the same. For a trigger, the invocation id header and the body are.",
    (request) => {
      const { json } = request.payload;
      if (textAt(json, "type")?.startsWith(EVENT_PREFIX)) return keyOf(textAt(json, "id"));
      return unsignedIdKey(headerOf(request.headers, "x-zendesk-webhook-invocation-id"), request);
    },
  ),
  events: {
    "zen:event-type:ticket.created": "A ticket was created.",
    "zen:event-type:ticket.status_changed": "A ticket moved to another status.",
    "zen:event-type:ticket.comment_added": "A ticket got a comment.",
    "zen:event-type:user.created": "A user was created.",
    "zen:event-type:organization.created": "An organisation was created.",
  },
  sample(type, make) {
    const { subject, action } = splitType(type.replace(EVENT_PREFIX, ""));
    const id = String(make.number());
    const ticket = {
      subject: "Where is my order?",
      status: "OPEN",
      priority: "NORMAL",
      requester_id: String(make.number()),
      tags: ["orders"],
      via: { channel: "mail" },
    };
    const detail = {
      id,
      created_at: make.time,
      updated_at: make.time,
      ...(subject === "ticket" ? ticket : { external_id: "1042" }),
    };
    const event: JsonObject = action === "status_changed" ? { previous: "NEW", current: "OPEN" } : {};
    return {
      body: {
        type,
        id: make.uuid(),
        account_id: 4200,
        time: make.time,
        zendesk_event_version: "2022-11-06",
        subject: `zen:${subject}:${id}`,
        detail,
        event,
      },
      headers: { "x-zendesk-webhook-invocation-id": String(make.number()) },
    };
  },
};
