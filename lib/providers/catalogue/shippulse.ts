import { sameFields } from "../deduplication";
import type { Provider } from "../definition";
import { signature } from "../schemes/signature";

export const shippulse: Provider = {
  id: "shippulse",
  name: "ShipPulse",
  docsUrl: null,
  group: "other",
  reports: "Incidents, monitors, changelog, testimonials and feedback of a software product.",
  setup: {
    where: "ShipPulse dashboard → Project Settings → Notifications",
    steps: [
      "Choose or generate a secret, and save it on the connection.",
      "Add a webhook channel with the URL and the same secret.",
    ],
  },
  secret: { name: "Webhook secret", where: "You set it on the webhook channel.", chosenByUser: true, optional: true },
  timeoutSeconds: null,
  retries: {
    policy:
      "8 retries, after 1 s, 5 s, 1 min, 5 min, 30 min, 2 h, 12 h and 24 h. Any request can be resent from History.",
    keepsTrying: "about 39 hours",
  },

  scheme: signature({ header: "X-ShipPulse-Signature", prefix: "sha256=" }),
  type: "event",
  deduplication: sameFields("event", "timestamp", "data.id"),
  events: {
    "monitor.down": "A monitored address stopped responding.",
    "monitor.up": "A monitored address is responding again.",
    "incident.created": "An incident was opened.",
    "incident.updated": "An incident got an update.",
    "incident.resolved": "An incident is over.",
    "maintenance.scheduled": "Maintenance was planned.",
    "maintenance.started": "Maintenance began.",
    "maintenance.completed": "Maintenance is over.",
    "changelog.published": "The changelog has a new entry.",
    "testimonial.received": "A testimonial came in.",
    "testimonial.approved": "A testimonial was accepted.",
    "testimonial.rejected": "A testimonial was turned down.",
    "feedback.created": "Feedback was posted.",
    "feedback.voted": "A post gained another 5 votes.",
    "feedback.status_changed": "A post moved to another status.",
    "feedback.commented": "A post got a comment.",
  },
  sample(event, make) {
    const [subject = "", change = ""] = event.split(".");
    const details = new Map<string, object>([
      ["monitor", { name: "Checkout", url: "https://shop.example.com", status: change }],
      ["testimonial", { author_name: "A customer", content: "Set up in a morning.", rating: 4 }],
    ]);
    const data = { id: make.uuid(), ...(details.get(subject) ?? { title: `A test ${subject}` }) };
    const project = { id: make.uuid(), name: "Example Shop", slug: "example-shop" };
    return {
      body: { event, timestamp: make.time, project, data, title: `Test: ${event}` },
      headers: { "x-shippulse-event": event },
    };
  },
};
