import { parseJson, textAt } from "@/lib/base/json";
import { sameUnsignedHeader } from "../deduplication";
import type { Provider } from "../definition";
import { headerOf } from "../headers";
import { signature } from "../schemes/signature";

export const github: Provider = {
  id: "github",
  name: "GitHub",
  docsUrl: "https://docs.github.com/en/webhooks",
  group: "common",
  reports: "Pushes, issues, pull requests, releases and workflow runs.",
  setup: {
    where: "The repository's or organisation's Settings → Webhooks",
    steps: [
      "Choose or generate a secret, and save it on the connection.",
      "Add a webhook with the URL as Payload URL and the same secret. Either content type works, but JSON is easier to filter on.",
      "GitHub sends a ping at once.",
    ],
  },
  secret: { name: "Secret", where: "You enter it beside the URL.", chosenByUser: true, optional: true },
  timeoutSeconds: 10,
  retries: {
    policy: "Never retries. A request can be sent again from the webhook's Recent Deliveries.",
    keepsTrying: null,
  },
  notes: [
    "The type is `X-GitHub-Event`, which is not signed, followed by the body's `action` where it has one.",
    "GitHub has many more event types than those listed.",
  ],

  scheme: signature({ header: "X-Hub-Signature-256", prefix: "sha256=" }),
  type({ headers, payload }) {
    const event = headerOf(headers, "x-github-event");
    const action = textAt(payload.json ?? parseJson(textAt(payload.form, "payload") ?? ""), "action");
    return event && action ? `${event}.${action}` : event;
  },
  deduplication: sameUnsignedHeader("X-GitHub-Delivery"),
  events: {
    push: "Commits or tags were pushed.",
    ping: "A webhook was added.",
    create: "A branch or tag was created.",
    delete: "A branch or tag was deleted.",
    "issues.opened": "An issue was opened.",
    "issues.closed": "An issue was closed.",
    "issue_comment.created": "An issue or pull request got a comment.",
    "pull_request.opened": "A pull request was opened.",
    "pull_request.synchronize": "A pull request got new commits.",
    "pull_request.closed": "A pull request was merged or closed.",
    "pull_request_review.submitted": "A pull request was reviewed.",
    "release.published": "A release was published.",
    "workflow_run.completed": "A workflow run ended.",
  },
  sample(type, make) {
    const [event = type, ...action] = type.split(".");
    const repository = { id: make.number(), full_name: "example/shop" };
    return {
      body: { ...(action.length > 0 && { action: action.join(".") }), repository, sender: { login: "example-bot" } },
      headers: { "x-github-event": event, "x-github-delivery": make.uuid() },
    };
  },
};
