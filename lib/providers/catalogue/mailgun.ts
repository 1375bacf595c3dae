import { isJsonObject, textAt, valueAt, type Json, type JsonObject } from "@/lib/base/json";
import { sameFields } from "../deduplication";
import type { Provider } from "../definition";
import { signedFields } from "../schemes/signed-fields";

/** Hookyard remembers a token for twice as long, so one that it has forgotten is also too old to pass. */
const THIRTY_DAYS = 30 * 86_400;

/** An event has the three fields under `signature`. An inbound route posts a form that has them at the top. */
function proofIn(body: Json | undefined): Json | undefined {
  const nested = valueAt(body, "signature");
  return isJsonObject(nested) ? nested : body;
}

const textOf = (proof: Json | undefined) => `${textAt(proof, "timestamp") ?? ""}${textAt(proof, "token") ?? ""}`;

export const mailgun: Provider = {
  id: "mailgun",
  name: "Mailgun",
  docsUrl: "https://documentation.mailgun.com/docs/mailgun/user-manual/webhooks/securing-webhooks",
  group: "messaging",
  reports: "Deliveries, failures, opens and clicks of email, and inbound mail.",
  setup: {
    where: "Send → Webhooks, or the forward action of a route for inbound mail",
    steps: [
      "Copy the HTTP webhook signing key, and save it on the connection.",
      "Add a webhook with the URL, and pick the events.",
    ],
  },
  secret: {
    name: "HTTP webhook signing key",
    where: "On the Webhooks page. It is not an API key. A parent account's key also covers its subaccounts.",
  },
  proves:
    "The sender had a token that Mailgun signed with this connection's key. The event itself is not signed, so Hookyard accepts each token with one body only.",
  timeoutSeconds: null,
  retries: { policy: "Retries with backoff, unless the response is 200 or 406.", keepsTrying: "8 hours" },
  notes: ["A token that comes again with another body is rejected. With the time check off, that holds for 60 days."],
  unconfirmed: [
    "That inbound routes have the signature's fields at the top of the form.",
    "That an event's id and timestamp identify it.",
  ],
  unchecked: ["setup", "events", "sample"],

  scheme: signedFields({
    summary:
      "The body's `signature.signature` or `signature.parent-signature`, the HMAC-SHA256 in hex of `{timestamp}{token}`. The event is not signed.",
    covers: "the timestamp and the token, in the body",
    toleranceSeconds: THIRTY_DAYS,
    singleUse: true,
    read({ payload }) {
      const proof = proofIn(payload.fields);
      const signatures = [textAt(proof, "signature"), textAt(proof, "parent-signature")];
      return [{ text: textOf(proof), signatures, timestamp: textAt(proof, "timestamp") }];
    },
    write({ payload }, sign) {
      const body = payload.json as JsonObject;
      return { ...body, signature: { ...(body.signature as JsonObject), signature: sign(textOf(body.signature)) } };
    },
  }),
  type({ payload: { fields } }) {
    return textAt(fields, "event-data.event") ?? (textAt(fields, "recipient") && "inbound");
  },
  deduplication: sameFields("event-data.id", "event-data.timestamp"),
  events: {
    delivered: "The receiving server took a message.",
    accepted: "Mailgun queued a message.",
    failed: "A message could not be delivered. `severity` says whether Mailgun tries again.",
    opened: "A recipient opened a message.",
    clicked: "A recipient followed a link.",
    unsubscribed: "A recipient opted out.",
    complained: "A recipient marked a message as spam.",
    inbound: "A route forwarded a message that came in. It is a form.",
  },
  sample(event, make) {
    const failed = event === "failed";
    const headers = {
      "message-id": `${make.id()}@shop.example`,
      from: "orders@shop.example",
      to: "customer@example.com",
      subject: "Your order",
    };
    const data = {
      id: make.id(),
      event,
      timestamp: make.seconds + 0.25,
      "log-level": failed ? "error" : "info",
      recipient: "customer@example.com",
      "recipient-domain": "example.com",
      tags: ["orders"],
      "user-variables": { order: "1042" },
      message: { headers, attachments: [], size: 2048 },
      "delivery-status": { code: failed ? 550 : 250, message: failed ? "No such user" : "OK", "attempt-no": 1 },
      ...(failed && { severity: "permanent", reason: "bounce" }),
      ...(event === "clicked" && { url: "https://shop.example/orders/1042" }),
    };
    return { body: { signature: { timestamp: String(make.seconds), token: make.id() }, "event-data": data } };
  },
};
