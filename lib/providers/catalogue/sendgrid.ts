import { textAt, type JsonObject } from "@/lib/base/json";
import { sameItems, typeOfItems, type Batch } from "../batch";
import type { Provider } from "../definition";
import { signature } from "../schemes/signature";

const batch: Batch = { fields: [] };

const DETAILS: Record<string, JsonObject> = {
  delivered: { response: "250 OK", tls: 1, ip: "192.0.2.10" },
  deferred: { response: "421 Try again later", attempt: "2", tls: 1, ip: "192.0.2.10" },
  bounce: { reason: "550 No such user", status: "5.1.1", type: "bounce", bounce_classification: "Invalid Address" },
  dropped: { reason: "Bounced Address", status: "5.0.0" },
  open: { useragent: "Mozilla/5.0", ip: "198.51.100.7", sg_machine_open: false },
  click: { useragent: "Mozilla/5.0", ip: "198.51.100.7", url: "https://shop.example/orders/1042" },
  group_unsubscribe: { asm_group_id: 10 },
  group_resubscribe: { asm_group_id: 10 },
};

export const sendgrid: Provider = {
  id: "sendgrid",
  name: "SendGrid",
  docsUrl: "https://www.twilio.com/docs/sendgrid/for-developers/tracking-events/event",
  group: "messaging",
  reports: "Deliveries, bounces, opens, clicks and unsubscribes of email.",
  setup: {
    where: "Settings → Mail Settings → Event Webhooks",
    steps: [
      "Create a webhook with the URL, pick the events, and turn signature verification on.",
      "Save it and open it again. Copy the verification key, and save it on the connection.",
    ],
  },
  secret: { name: "Verification key", where: "In the webhook's settings. It is a public key, in base64." },
  testedAgainst:
    "The verifier of `@sendgrid/eventwebhook`, which accepts the same requests, and SendGrid's signed example.",
  timeoutSeconds: null,
  retries: { policy: "Retries anything but a 2xx, at growing intervals.", keepsTrying: "24 hours" },
  unchecked: ["setup", "events", "sample"],

  scheme: signature({
    header: "X-Twilio-Email-Event-Webhook-Signature",
    publicKey: "ec",
    encodings: ["base64"],
    signs: "{timestamp}{body}",
    timestampHeader: "X-Twilio-Email-Event-Webhook-Timestamp",
    toleranceSeconds: 0,
  }),
  batch,
  type: typeOfItems(batch, "event"),
  deduplication: sameItems(batch, "Each item's `sg_event_id` is the same.", (item) => [textAt(item, "sg_event_id")]),
  events: {
    delivered: "The receiving server took a message.",
    processed: "A message is ready to be sent.",
    deferred: "The receiving server asked for a later attempt.",
    bounce: "The receiving server refused or blocked a message.",
    dropped: "SendGrid did not send a message.",
    open: "A recipient opened a message.",
    click: "A recipient followed a link.",
    spamreport: "A recipient marked a message as spam.",
    unsubscribe: "A recipient opted out of all email.",
    group_unsubscribe: "A recipient left a group.",
    group_resubscribe: "A recipient joined a group again.",
  },
  sample(event, make) {
    const ids = { sg_event_id: make.id(), sg_message_id: make.id(), "smtp-id": `<${make.id()}@shop.example>` };
    const item = { email: "customer@example.com", timestamp: make.seconds, event, category: ["orders"], ...ids };
    return { body: `${JSON.stringify([{ ...item, ...DETAILS[event] }])}\r\n` };
  },
};
