import { sameFields } from "../deduplication";
import type { Provider } from "../definition";
import { signature } from "../schemes/signature";
import { splitType } from "../type-parts";

export const pagerduty: Provider = {
  id: "pagerduty",
  name: "PagerDuty",
  docsUrl: "https://developer.pagerduty.com/docs/webhooks-overview",
  group: "developer",
  reports: "Incidents and services.",
  setup: {
    where: "Integrations → Generic Webhooks (v3)",
    steps: [
      "Add a webhook with the URL, and pick its scope and events.",
      "Copy the secret, which is shown once, and save it on the connection.",
    ],
  },
  secret: { name: "Signing secret", where: "Shown when the webhook is created." },
  timeoutSeconds: 5,
  retries: { policy: "Retries a 5xx, a 429 and a timeout. Any other 4xx drops the event.", keepsTrying: null },
  stopsSending: {
    when: "Three dropped events in a row turn the webhook off for 24 hours.",
    resume: "Enable it on its page in PagerDuty.",
  },
  notes: ["Only version 3 webhooks are signed."],
  unchecked: ["setup", "events", "sample"],

  scheme: signature({ header: "X-PagerDuty-Signature", prefix: "v1=", separator: "," }),
  type: "event.event_type",
  deduplication: sameFields("event.id"),
  events: {
    "incident.triggered": "An incident began.",
    "incident.acknowledged": "Someone acknowledged an incident.",
    "incident.escalated": "An incident was escalated.",
    "incident.reassigned": "An incident was reassigned.",
    "incident.priority_updated": "An incident's priority changed.",
    "incident.resolved": "An incident was resolved.",
    "pagey.ping": "A test of the webhook.",
  },
  sample(type, make) {
    const { subject, action } = splitType(type);
    const reference = (kind: string, summary: string) => ({ id: make.id("P"), type: `${kind}_reference`, summary });
    const data = {
      id: make.id("Q"),
      type: subject,
      number: 42,
      title: "Checkout is failing",
      status: action === "acknowledged" || action === "resolved" ? action : "triggered",
      urgency: "high",
      created_at: make.time,
      html_url: "https://pagerduty.example/incidents/42",
      service: reference("service", "Shop"),
      assignees: [reference("user", "On call")],
      priority: reference("priority", "P1"),
    };
    return {
      body: {
        event: {
          id: make.id(),
          event_type: type,
          resource_type: subject,
          occurred_at: make.time,
          agent: null,
          client: null,
          data,
        },
      },
    };
  },
};
