import { parseJson, textAt, type JsonObject } from "@/lib/base/json";
import { sameUnsignedHeader } from "../deduplication";
import type { Provider } from "../definition";
import { headerOf } from "../headers";
import type { SampleValues } from "../sample-values";
import { signature } from "../schemes/signature";
import { joinType, splitType } from "../type-parts";

function detailsOf(event: string, action: string | null, make: SampleValues): JsonObject {
  const user = { login: "example-bot", type: "User" };
  const state = action === "closed" ? "closed" : "open";
  const issue = { id: make.number(), number: 7, title: "Fix the checkout", state, user, labels: [{ name: "bug" }] };
  const pull = {
    ...issue,
    draft: false,
    merged: action === "closed",
    head: { ref: "checkout" },
    base: { ref: "main" },
  };
  const commit = { id: make.id(), message: issue.title, timestamp: make.time, added: [], modified: ["checkout.ts"] };
  const run = { id: make.number(), name: "CI", head_branch: "main", status: "completed", conclusion: "success" };
  const details = new Map<string, JsonObject>([
    ["push", { ref: "refs/heads/main", before: make.id(), after: commit.id, commits: [commit], head_commit: commit }],
    ["ping", { hook_id: make.number() }],
    ["issues", { issue }],
    ["issue_comment", { issue, comment: { id: make.number(), body: "This is fixed.", user } }],
    ["pull_request", { number: 7, pull_request: pull }],
    ["pull_request_review", { pull_request: pull, review: { id: make.number(), state: "approved", user } }],
    ["release", { release: { id: make.number(), tag_name: "v1.4.0", draft: false, prerelease: false } }],
    ["workflow_run", { workflow_run: run }],
  ]);
  return details.get(event) ?? { ref: "checkout", ref_type: "branch" };
}

export const github: Provider = {
  id: "github",
  name: "GitHub",
  docsUrl: "https://docs.github.com/en/webhooks",
  group: "developer",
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
  testedAgainst: "Requests signed by `@octokit/webhooks-methods`.",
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
    return joinType(event, action);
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
    const { subject: event, action } = splitType(type);
    const repository = {
      id: make.number(),
      name: "shop",
      full_name: "example/shop",
      private: true,
      default_branch: "main",
    };
    return {
      body: {
        ...(action && { action }),
        ...detailsOf(event, action, make),
        repository,
        sender: { login: "example-bot" },
      },
      headers: { "x-github-event": event, "x-github-delivery": make.uuid() },
    };
  },
};
