import { textAt, type JsonObject } from "@/lib/base/json";
import { sameUnsignedHeader } from "../deduplication";
import type { Provider } from "../definition";
import { signature } from "../schemes/signature";
import { joinType, splitType } from "../type-parts";

export const linear: Provider = {
  id: "linear",
  name: "Linear",
  docsUrl: "https://linear.app/developers/webhooks",
  group: "developer",
  reports: "Issues, comments, projects and cycles.",
  setup: {
    where: "Settings → API → Webhooks",
    steps: [
      "Create a webhook with the URL, and pick the kinds of data.",
      "Copy its signing secret, and save it on the connection.",
    ],
  },
  secret: { name: "Signing secret", where: "On the webhook's page." },
  testedAgainst: "Signatures written out from the source of `@linear/sdk`.",
  timeoutSeconds: 5,
  retries: { policy: "3 retries: after 1 min, 1 h and 6 h.", keepsTrying: "about 7 hours" },
  stopsSending: { when: "A webhook that keeps failing may be disabled.", resume: "Enable it again on its page." },
  notes: ["The type is the body's `type` followed by its `action`. `webhookId` identifies the webhook, not the event."],
  unconfirmed: ["That a retry keeps its `Linear-Delivery` header and its body."],
  unchecked: ["setup", "events", "sample"],

  scheme: signature({
    header: "Linear-Signature",
    timestampPath: "webhookTimestamp",
    timestampUnit: "milliseconds",
    toleranceSeconds: 60,
  }),
  type: ({ payload: { json } }) => joinType(textAt(json, "type"), textAt(json, "action")),
  deduplication: sameUnsignedHeader("Linear-Delivery"),
  events: {
    "Issue.create": "An issue was created.",
    "Issue.update": "An issue changed.",
    "Issue.remove": "An issue was removed.",
    "Comment.create": "Someone wrote a comment.",
    "Project.update": "A project changed.",
    "Cycle.update": "A cycle changed.",
  },
  sample(type, make) {
    const { subject, action } = splitType(type);
    const issue = {
      identifier: "SHOP-42",
      title: "Fix the checkout",
      priority: 2,
      priorityLabel: "High",
      state: { id: make.uuid(), name: "In Progress", type: "started" },
      team: { id: make.uuid(), key: "SHOP", name: "Shop" },
      labels: [{ id: make.uuid(), name: "Bug" }],
    };
    const details: JsonObject =
      subject === "Issue"
        ? issue
        : subject === "Comment"
          ? { body: "This is fixed.", issueId: make.uuid() }
          : { name: "Checkout" };
    const body = {
      type: subject,
      action,
      actor: { id: make.uuid(), type: "user", name: "Example bot" },
      createdAt: make.time,
      data: { id: make.uuid(), createdAt: make.time, updatedAt: make.time, ...details },
      ...(action === "update" && { updatedFrom: { updatedAt: make.time } }),
      url: "https://linear.example/shop/issue/SHOP-42",
      organizationId: make.uuid(),
      webhookId: make.uuid(),
      webhookTimestamp: make.seconds * 1000,
    };
    return { body, headers: { "linear-event": subject, "linear-delivery": make.uuid() } };
  },
};
