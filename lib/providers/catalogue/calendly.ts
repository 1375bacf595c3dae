import { sameBytes } from "../deduplication";
import type { Provider } from "../definition";
import { TIMED_PARTS, signature } from "../schemes/signature";

export const calendly: Provider = {
  id: "calendly",
  name: "Calendly",
  docsUrl: "https://developer.calendly.com/docs/webhooks/overview",
  group: "office",
  reports: "Bookings, cancellations and no-shows.",
  setup: {
    where: "Calendly's API, at POST /webhook_subscriptions",
    steps: [
      "Choose or generate a signing key, and save it on the connection.",
      "Create a subscription with the URL and the same `signing_key`.",
    ],
    command: `curl https://api.calendly.com/webhook_subscriptions \\
  -H "Authorization: Bearer $CALENDLY_TOKEN" -H 'Content-Type: application/json' \\
  -d '{"url": "{url}",
       "events": ["invitee.created", "invitee.canceled"], "scope": "organization",
       "organization": "'"$ORGANIZATION_URI"'", "signing_key": "'"$SECRET"'"}'`,
  },
  secret: {
    name: "Signing key",
    where: "You choose it when you subscribe. An OAuth app has one key from Calendly for all its customers.",
    chosenByUser: true,
    optional: true,
  },
  testedAgainst: "Signatures written out from a copy of Calendly's documentation.",
  timeoutSeconds: 15,
  retries: { policy: "Retries with backoff.", keepsTrying: "24 hours" },
  stopsSending: {
    when: "A subscription is disabled after 24 hours of failures.",
    resume: "Delete it, and create it again.",
  },
  unconfirmed: ["That a retry has the same bytes."],
  unchecked: ["setup", "timeout", "events", "sample"],

  scheme: signature({ ...TIMED_PARTS, header: "Calendly-Webhook-Signature", toleranceSeconds: 180 }),
  type: "event",
  deduplication: sameBytes,
  events: {
    "invitee.created": "Someone booked a meeting.",
    "invitee.canceled": "A booking was cancelled or rescheduled.",
    "invitee_no_show.created": "An invitee was marked as absent.",
    "routing_form_submission.created": "Someone submitted a routing form.",
  },
  sample(event, make) {
    const meeting = `https://api.calendly.example/scheduled_events/${make.uuid()}`;
    const status = event === "invitee.canceled" ? "canceled" : "active";
    const payload = {
      uri: `${meeting}/invitees/${make.uuid()}`,
      email: "customer@example.com",
      name: "A customer",
      status,
      timezone: "Europe/London",
      rescheduled: false,
      questions_and_answers: [{ question: "Order number", answer: "1042", position: 0 }],
      tracking: { utm_source: null, utm_campaign: null },
      scheduled_event: { uri: meeting, name: "Collection", status, start_time: make.soon, end_time: make.soon },
      created_at: make.time,
    };
    return {
      body: { event, created_at: make.time, created_by: `https://api.calendly.example/users/${make.uuid()}`, payload },
    };
  },
};
