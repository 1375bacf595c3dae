import { sameFields } from "../deduplication";
import type { Provider } from "../definition";
import { signature } from "../schemes/signature";

export const vercel: Provider = {
  id: "vercel",
  name: "Vercel",
  docsUrl: "https://vercel.com/docs/webhooks",
  group: "developer",
  reports: "Deployments and projects.",
  setup: {
    where: "The team's Settings → Webhooks",
    steps: [
      "Create a webhook with the URL, and pick the events and projects.",
      "Copy the secret, which is shown once, and save it on the connection.",
    ],
  },
  secret: { name: "Secret", where: "Shown when the webhook is created. For an integration it is the client secret." },
  testedAgainst: "Signatures written out from Vercel's sample integration.",
  timeoutSeconds: 30,
  retries: { policy: "Retries with backoff.", keepsTrying: "24 hours" },
  unconfirmed: [
    "That log drains use the same header. Their bodies have no type.",
    "That a team's webhook is signed like an integration's.",
  ],
  unchecked: ["setup", "timeout", "retries", "sample"],

  scheme: signature({ header: "x-vercel-signature", hash: "sha1" }),
  type: "type",
  deduplication: sameFields("id"),
  events: {
    "deployment.succeeded": "A deployment is ready, and has passed its checks.",
    "deployment.created": "A deployment began.",
    "deployment.error": "A deployment failed.",
    "deployment.canceled": "A deployment was cancelled.",
    "deployment.promoted": "A deployment now serves production.",
    "project.created": "A project was created.",
    "project.removed": "A project was removed.",
  },
  sample(type, make) {
    const commit = { githubCommitRef: "main", githubCommitSha: make.id(), githubCommitMessage: "Fix the checkout" };
    const deployment = { id: make.id("dpl_"), name: "shop", url: "shop-42.vercel.example", meta: commit };
    const payload = {
      team: { id: make.id("team_") },
      user: { id: make.id() },
      project: { id: make.id("prj_"), name: "shop" },
      ...(type.startsWith("deployment.") && { deployment, target: "production", plan: "pro", regions: ["lhr1"] }),
    };
    return { body: { id: make.id(), type, createdAt: make.seconds * 1000, region: "lhr1", payload } };
  },
};
