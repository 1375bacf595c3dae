import { textAt, type JsonObject } from "@/lib/base/json";
import { keyedBy, unsignedIdKey } from "../deduplication";
import type { Provider } from "../definition";
import { headerOf } from "../headers";
import type { SampleValues } from "../sample-values";
import { basicPassword } from "../schemes/token";

function detailsOf(type: string, make: SampleValues): JsonObject {
  const recipient = "customer@example.com";
  if (type === "Delivery") return { Recipient: recipient, DeliveredAt: make.time, Details: "250 OK" };
  if (type === "Bounce" || type === "SpamComplaint") {
    const kind = type === "Bounce" ? { Type: "HardBounce", TypeCode: 1 } : { Type: type, TypeCode: 512 };
    return {
      ID: make.number(),
      ...kind,
      Email: recipient,
      From: "orders@shop.example",
      Subject: "Your order",
      BouncedAt: make.time,
      Inactive: true,
    };
  }
  if (type === "SubscriptionChange") {
    return {
      Recipient: recipient,
      ChangedAt: make.time,
      Origin: "Recipient",
      SuppressSending: true,
      SuppressionReason: "ManualSuppression",
    };
  }
  return {
    Recipient: recipient,
    ReceivedAt: make.time,
    Platform: "Desktop",
    UserAgent: "Mozilla/5.0",
    Geo: { CountryISOCode: "GB", City: "Leeds" },
    ...(type === "Click"
      ? { OriginalLink: "https://shop.example/orders/1042", ClickLocation: "HTML" }
      : { FirstOpen: true }),
  };
}

export const postmark: Provider = {
  id: "postmark",
  name: "Postmark",
  docsUrl: "https://postmarkapp.com/developer/webhooks/webhooks-overview",
  group: "messaging",
  reports: "Deliveries, bounces, opens and clicks of email, and inbound mail.",
  setup: {
    where: "The server's message stream → Webhooks",
    steps: [
      "Choose or generate a password, and save it on the connection.",
      "Add a webhook with the URL, and with Basic auth: any user name, and that password.",
      "For inbound mail, write them into the URL, as in `https://postmark:password@…`.",
    ],
  },
  secret: { name: "Basic auth password", where: "You enter it with the webhook's URL.", chosenByUser: true },
  testedAgainst: "Requests written out from the vendor's documentation.",
  timeoutSeconds: null,
  retries: { policy: "Retries with backoff. A 403 ends the retries.", keepsTrying: null },
  notes: ["`MessageID` identifies the email, so all its opens and clicks share it."],
  unconfirmed: [
    "That a retry keeps its `X-PM-Webhook-Trace-Id`.",
    "That inbound mail has no `RecordType`.",
    "That for outbound events any 4xx but 408 and 429 ends the retries.",
  ],
  unchecked: ["setup", "events", "sample"],

  scheme: basicPassword,
  acceptsCredentialsAlone: true,
  type: ({ payload }) => textAt(payload.json, "RecordType") ?? (textAt(payload.json, "FromFull.Email") && "Inbound"),
  deduplication: keyedBy(
    "The body is the same, and so is the `X-PM-Webhook-Trace-Id` header if there is one.",
    (request, body) => unsignedIdKey(headerOf(request.headers, "x-pm-webhook-trace-id"), request) ?? { key: body },
  ),
  events: {
    Delivery: "The receiving server took a message.",
    Bounce: "A message bounced.",
    SpamComplaint: "A recipient marked a message as spam.",
    Open: "A recipient opened a message.",
    Click: "A recipient followed a link.",
    SubscriptionChange: "An address was suppressed, or is no longer.",
    Inbound: "A message came in.",
  },
  sample(type, make) {
    const common = { MessageID: make.uuid(), Tag: "orders" };
    if (type !== "Inbound") {
      const stream = { ServerID: 1001, MessageStream: "outbound", Metadata: { order: "1042" } };
      return { body: { RecordType: type, ...common, ...stream, ...detailsOf(type, make) } };
    }
    const from = { From: "customer@example.com", FromFull: { Email: "customer@example.com", Name: "A customer" } };
    const content = { Subject: "Order 1042", TextBody: "Where is it?", HtmlBody: "", Headers: [], Attachments: [] };
    return {
      body: { ...common, MessageStream: "inbound", ...from, To: "help@shop.example", Date: make.time, ...content },
    };
  },
};
