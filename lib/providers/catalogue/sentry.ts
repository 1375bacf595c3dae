import { textAt } from "@/lib/base/json";
import { sameBytesWithinAnHour } from "../deduplication";
import type { Provider } from "../definition";
import { headerOf } from "../headers";
import { orElse } from "../schemes/scheme";
import { signature } from "../schemes/signature";
import { joinType, splitType } from "../type-parts";

export const sentry: Provider = {
  id: "sentry",
  name: "Sentry",
  docsUrl: "https://docs.sentry.io/organization/integrations/integration-platform/webhooks/",
  group: "developer",
  reports: "Issues, errors and alerts.",
  setup: {
    where: "Settings → Custom Integrations",
    steps: [
      "Create an internal integration with the URL as its webhook URL, and pick the resources.",
      "Copy its client secret, and save it on the connection.",
    ],
  },
  secret: { name: "Client secret", where: "On the integration's page, under Credentials." },
  proves:
    "Sentry signed this body for the integration whose secret this connection has. If it is public, `installation.uuid` says for which customer.",
  testedAgainst: "Signatures written out from Sentry's source code.",
  timeoutSeconds: 1,
  retries: { policy: "Sentry documents no retries.", keepsTrying: null },
  notes: ["The type is `Sentry-Hook-Resource`, which is not signed, followed by the body's `action`."],
  unconfirmed: ["That a retry has the same bytes."],
  unchecked: ["setup", "timeout", "retries", "events", "sample"],

  scheme: orElse(
    signature({ header: "Sentry-Hook-Signature" }),
    signature({ header: "Sentry-App-Signature" }),
    "It may also be in `Sentry-App-Signature`.",
  ),
  type: ({ headers, payload }) => joinType(headerOf(headers, "sentry-hook-resource"), textAt(payload.json, "action")),
  deduplication: sameBytesWithinAnHour,
  events: {
    "issue.created": "A new issue appeared.",
    "issue.resolved": "An issue was resolved.",
    "issue.assigned": "An issue was assigned.",
    "error.created": "An error was recorded.",
    "event_alert.triggered": "An issue alert fired.",
    "metric_alert.critical": "A metric alert became critical.",
    "metric_alert.resolved": "A metric alert ended.",
    "installation.created": "The integration was installed.",
  },
  sample(type, make) {
    const { subject, action } = splitType(type);
    const item = {
      id: String(make.number()),
      shortId: "SHOP-42",
      title: "TypeError: total is undefined",
      culprit: "checkout.ts",
      level: "error",
      status: action === "resolved" ? "resolved" : "unresolved",
      platform: "javascript",
      project: { id: "1", name: "Shop", slug: "shop" },
      firstSeen: make.time,
      lastSeen: make.time,
      web_url: "https://sentry.example/issues/42/",
    };
    const actor = { type: "application", id: "sentry", name: "Sentry" };
    return {
      body: {
        action,
        installation: { uuid: make.uuid() },
        data: { [subject === "event_alert" ? "event" : subject]: item },
        actor,
      },
      headers: {
        "sentry-hook-resource": subject,
        "sentry-hook-timestamp": String(make.seconds),
        "request-id": make.id(),
      },
    };
  },
};
