import { textAt, type JsonObject } from "@/lib/base/json";
import { sameUnsignedHeader } from "../deduplication";
import type { Provider } from "../definition";
import { headerOf } from "../headers";
import type { Scheme } from "../schemes/scheme";
import { sameWebhookId, standardScheme } from "../schemes/standard-webhooks";
import { headerToken } from "../schemes/token";
import { joinType, splitType } from "../type-parts";

const signed = standardScheme();
const plain = headerToken("X-Gitlab-Token");
const isSigningToken = ({ secret }: { secret: string }) => secret.startsWith("whsec_");

/** Once a signing token is saved, the plain token is never enough, or a forger could just leave the signature out. */
const scheme: Scheme = {
  ...signed,
  summary:
    "With a signing token, which starts with `whsec_`: Standard Webhooks. With any other secret: `X-Gitlab-Token: <secret>`, and nothing is signed.",
  headers: ["webhook-signature", ...plain.headers],
  secretHeaders: plain.headers,
  verify(request, keys, tolerance) {
    const signingTokens = keys.filter(isSigningToken);
    if (signingTokens.length > 0) return signed.verify(request, signingTokens, tolerance);
    const onlySigned = !headerOf(request.headers, "x-gitlab-token") && headerOf(request.headers, "webhook-signature");
    return onlySigned ? signed.verify(request, [], tolerance) : plain.verify(request, keys, tolerance);
  },
  sign: (request, key) => (isSigningToken(key) ? signed : plain).sign(request, key),
  secretProblem: (secret) => (isSigningToken({ secret }) ? signed.secretProblem?.(secret) : undefined),
};

const unsignedId = sameUnsignedHeader("webhook-id", "Idempotency-Key");

export const gitlab: Provider = {
  id: "gitlab",
  name: "GitLab",
  docsUrl: "https://docs.gitlab.com/user/project/integrations/webhooks/",
  group: "developer",
  reports: "Pushes, merge requests, issues, pipelines and releases.",
  setup: {
    where: "The project's or group's Settings → Webhooks",
    steps: [
      "Add a webhook with the URL, and pick the triggers.",
      "Give it a signing token if your GitLab offers one, or else a secret token. Save the same on the connection.",
    ],
  },
  secret: {
    name: "Signing token or secret token",
    where: "Beside the URL. A signing token starts with whsec_.",
    chosenByUser: true,
  },
  proves:
    "The sender has this connection's secret. A signing token also covers the body. With a secret token nothing is signed, so only HTTPS protects the body.",
  testedAgainst: "Requests signed by the `standardwebhooks` library.",
  timeoutSeconds: 10,
  retries: {
    policy: "Never retries. A request can be sent again from the webhook's recent events.",
    keepsTrying: null,
  },
  stopsSending: {
    when: "Four failures in a row pause a webhook, and 40 turn it off.",
    resume: "Send a test request from the webhook's page.",
  },
  unconfirmed: ["That signing tokens come with GitLab 19.0.", "The number of failures that turn a webhook off."],
  unchecked: ["setup", "timeout", "retries", "events", "sample"],

  scheme,
  type: ({ payload: { json } }) =>
    joinType(textAt(json, "object_kind") ?? textAt(json, "event_name"), textAt(json, "object_attributes.action")),
  deduplication: {
    summary:
      "The signed `webhook-id` is the same. Without a signature, that header or `Idempotency-Key` is the same, and so is the body.",
    of: (request, ...rest) =>
      (headerOf(request.headers, "webhook-signature") ? sameWebhookId : unsignedId).of(request, ...rest),
  },
  events: {
    push: "Commits were pushed.",
    tag_push: "A tag was created or deleted.",
    "merge_request.open": "A merge request was opened.",
    "merge_request.update": "A merge request changed.",
    "merge_request.merge": "A merge request was merged.",
    "issue.open": "An issue was opened.",
    "issue.close": "An issue was closed.",
    "note.create": "Someone wrote a comment.",
    pipeline: "A pipeline moved to another status.",
    build: "A job moved to another status.",
    deployment: "A deployment moved to another status.",
    release: "A release was created, changed or deleted.",
  },
  sample(type, make) {
    const { subject, action } = splitType(type);
    const url = "https://gitlab.example/example/shop";
    const project = { id: 42, name: "shop", path_with_namespace: "example/shop", web_url: url, default_branch: "main" };
    const commit = {
      id: make.id(),
      message: "Fix the checkout",
      timestamp: make.time,
      added: [],
      modified: ["checkout.ts"],
      removed: [],
    };
    const push = {
      ref: "refs/heads/main",
      before: make.id(),
      after: commit.id,
      user_username: "example-bot",
      commits: [commit],
      total_commits_count: 1,
    };
    const state: JsonObject = action
      ? { action, state: "opened", title: "Fix the checkout" }
      : { status: "success", ref: "main" };
    const attributes = { id: make.number(), iid: 7, url, created_at: make.time, updated_at: make.time, ...state };
    const details: JsonObject = subject.endsWith("push")
      ? push
      : { user: { id: 1, username: "example-bot" }, object_attributes: attributes, labels: [] };
    const id = make.uuid();
    return {
      body: { object_kind: subject, project, ...details },
      headers: { "webhook-id": id, "idempotency-key": id },
    };
  },
};
