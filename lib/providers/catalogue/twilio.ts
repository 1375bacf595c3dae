import { textAt } from "@/lib/base/json";
import { keyedBy, ONE_HOUR } from "../deduplication";
import type { Provider } from "../definition";
import { headerOf } from "../headers";
import { urlAndForm } from "../schemes/url-and-form";

/** The most specific field comes first, because a callback about a recording can also carry the status of its call. */
const STATUS_FIELDS = [
  ["transcription", "TranscriptionStatus"],
  ["recording", "RecordingStatus"],
  ["message", "MessageStatus"],
  ["message", "SmsStatus"],
  ["call", "CallStatus"],
] as const;

export const twilio: Provider = {
  id: "twilio",
  name: "Twilio",
  docsUrl: "https://www.twilio.com/docs/usage/webhooks/webhooks-security",
  group: "messaging",
  reports: "Incoming messages, and the status of messages, calls and recordings.",
  setup: {
    where: "Twilio Console, on the phone number or messaging service, or StatusCallback in an API call",
    steps: [
      "Copy the account's auth token, and save it on the connection.",
      "Enter the URL exactly as shown, with the method POST or GET. Twilio signs the URL, so APP_URL must be the public address.",
    ],
  },
  secret: { name: "Auth token", where: "In the Twilio Console, under Account Info." },
  testedAgainst: "Requests signed by the `twilio` library.",
  timeoutSeconds: 15,
  retries: { policy: "By default, one retry, and only when it cannot connect.", keepsTrying: null },
  notes: [
    "Hookyard responds to every request with empty TwiML, so an incoming message gets no reply and an incoming call is ended.",
    "Twilio signs a form's names and values with no separator between them, so the signature does not prove where each one ends.",
    "The type is made of what the callback is about and its status, such as `message.delivered` from `MessageStatus`.",
  ],

  scheme: urlAndForm,
  isEventGet: ({ headers }) => headerOf(headers, ...urlAndForm.headers) !== undefined,
  type({ method, url, payload }) {
    const fields =
      method === "GET" ? Object.fromEntries(new URLSearchParams(url.replace(/^[^?]*/, ""))) : payload.value;
    for (const [subject, field] of STATUS_FIELDS) {
      const status = textAt(fields, field);
      if (status !== undefined) return `${subject}.${status}`;
    }
    return undefined;
  },
  deduplication: keyedBy(
    "The signed bytes, which include the URL, are the same within an hour.",
    ({ url }, signedBody) => ({
      key: Buffer.concat([Buffer.from(url), signedBody]),
      withinSeconds: ONE_HOUR,
    }),
  ),
  response: { contentType: "text/xml", body: '<?xml version="1.0" encoding="UTF-8"?><Response></Response>' },
  events: {
    "message.delivered": "A message reached the handset.",
    "message.received": "A message came in.",
    "message.queued": "A message waits to be sent.",
    "message.sent": "The carrier took a message.",
    "message.read": "A message was opened.",
    "message.undelivered": "The carrier could not deliver a message.",
    "message.failed": "A message could not be sent.",
    "call.initiated": "A call is being dialled.",
    "call.ringing": "A call is ringing.",
    "call.in-progress": "A call was answered.",
    "call.completed": "A call ended.",
    "call.busy": "The line was busy.",
    "call.no-answer": "Nobody answered.",
    "call.canceled": "A call was cancelled before it was answered.",
    "call.failed": "A call could not be made.",
    "recording.completed": "A recording is ready.",
    "transcription.completed": "A transcription is ready.",
  },
  sample(type, make) {
    const [subject, field] = STATUS_FIELDS.find(([known]) => type.startsWith(`${known}.`)) ?? STATUS_FIELDS[2];
    const form = new URLSearchParams({
      [field.replace("Status", "Sid")]: make.id(),
      [field]: type.replace(`${subject}.`, ""),
      From: "+12025550101",
      To: "+12025550102",
      AccountSid: make.id("AC"),
      ApiVersion: "2010-04-01",
      ...(type === "message.received" && { Body: "Where is my order?", NumMedia: "0", NumSegments: "1" }),
      ...(/^message\.(undelivered|failed)$/.test(type) && { ErrorCode: "30003" }),
      ...(subject === "call" && { Direction: "inbound", CallDuration: "42" }),
    });
    return { body: form.toString(), headers: { "content-type": "application/x-www-form-urlencoded" } };
  },
};
