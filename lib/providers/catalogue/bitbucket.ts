import type { JsonObject } from "@/lib/base/json";
import { sameUnsignedHeader } from "../deduplication";
import type { Provider } from "../definition";
import { headerOf } from "../headers";
import { signature } from "../schemes/signature";

export const bitbucket: Provider = {
  id: "bitbucket",
  name: "Bitbucket",
  docsUrl: "https://support.atlassian.com/bitbucket-cloud/docs/manage-webhooks/",
  group: "developer",
  reports: "Pushes, pull requests and build statuses, from Cloud and Data Center.",
  setup: {
    where: "Repository settings → Webhooks",
    steps: [
      "Choose or generate a secret, and save it on the connection.",
      "Add a webhook with the URL and the same secret, and pick the triggers.",
    ],
  },
  secret: { name: "Secret", where: "You enter it beside the URL.", chosenByUser: true, optional: true },
  testedAgainst: "Atlassian's signed example, as others quote it.",
  timeoutSeconds: 10,
  retries: { policy: "After a 5xx, Bitbucket Cloud makes 2 more attempts.", keepsTrying: null },
  notes: ["The type is `X-Event-Key`, which is not signed."],
  unconfirmed: [
    "That a retry keeps its `X-Request-UUID`, or its `X-Request-Id` on Data Center.",
    "The signature's header and its prefix.",
  ],
  unchecked: ["setup", "events", "sample"],

  scheme: signature({ header: "X-Hub-Signature", prefix: "sha256=" }),
  type: ({ headers }) => headerOf(headers, "x-event-key"),
  deduplication: sameUnsignedHeader("X-Request-UUID", "X-Request-Id"),
  events: {
    "repo:push": "Commits or tags were pushed.",
    "repo:commit_status_updated": "A build moved to another status.",
    "pullrequest:created": "A pull request was opened.",
    "pullrequest:updated": "A pull request changed.",
    "pullrequest:approved": "A pull request was approved.",
    "pullrequest:fulfilled": "A pull request was merged.",
    "pullrequest:rejected": "A pull request was declined.",
    "pullrequest:comment_created": "A pull request got a comment.",
  },
  sample(type, make) {
    const actor = { type: "user", uuid: `{${make.uuid()}}`, display_name: "Example bot" };
    const repository = {
      type: "repository",
      uuid: `{${make.uuid()}}`,
      name: "shop",
      full_name: "example/shop",
      is_private: true,
    };
    const commit = { type: "commit", hash: make.id(), message: "Fix the checkout", date: make.time };
    const branches = { source: { branch: { name: "checkout" }, commit }, destination: { branch: { name: "main" } } };
    const details: JsonObject = type.startsWith("pullrequest:")
      ? {
          pullrequest: {
            id: 7,
            title: commit.message,
            state: "OPEN",
            author: actor,
            ...branches,
            updated_on: make.time,
          },
        }
      : type === "repo:push"
        ? {
            push: {
              changes: [{ new: { type: "branch", name: "main", target: commit }, forced: false, commits: [commit] }],
            },
          }
        : { commit_status: { key: "build", state: "SUCCESSFUL", refname: "main", commit } };
    return {
      body: { actor, repository, ...details },
      headers: { "x-event-key": type, "x-request-uuid": make.uuid(), "x-attempt-number": "1" },
    };
  },
};
