import { textAt } from "@/lib/base/json";
import type { Provider } from "../definition";
import { headerOf } from "../headers";
import { jwt } from "../schemes/jwt";

const STATES = new Map([
  ["deploy_building", "building"],
  ["deploy_failed", "error"],
]);

export const netlify: Provider = {
  id: "netlify",
  name: "Netlify",
  docsUrl: "https://docs.netlify.com/site-deploys/deploy-notifications/",
  group: "developer",
  reports: "Deploys of a site.",
  setup: {
    where: "Project configuration → Notifications → Deploy notifications",
    steps: [
      "Choose or generate a secret, and save it on the connection.",
      "For each event, add an HTTP POST request with the URL, and the secret as its JWS secret token.",
    ],
  },
  secret: { name: "JWS secret token", where: "You enter it beside the URL.", chosenByUser: true, optional: true },
  testedAgainst: "Tokens signed by the `jsonwebtoken` library.",
  timeoutSeconds: null,
  retries: { policy: "Netlify documents no retries.", keepsTrying: null },
  notes: [
    "The type is `X-Netlify-Event`, which is not signed, or else the body's `state`. `id` identifies the deploy, which has several events.",
  ],
  unconfirmed: ["The `X-Netlify-Event` header and its values."],
  unchecked: ["setup", "retries", "events", "sample"],

  scheme: jwt({ header: "X-Webhook-Signature", claims: () => ({ iss: "netlify" }), bodyHashClaim: "sha256" }),
  type: ({ headers, payload }) => headerOf(headers, "x-netlify-event") ?? textAt(payload.json, "state"),
  deduplication: {
    summary: "The signed bytes and the type are the same.",
    of: (_request, signedBody, type) => ({ key: Buffer.concat([Buffer.from(`${type}\n`), signedBody]) }),
  },
  events: {
    deploy_created: "A deploy succeeded.",
    deploy_building: "A deploy began.",
    deploy_failed: "A deploy failed.",
    deploy_locked: "The site was locked to a deploy.",
    deploy_unlocked: "The site publishes new deploys again.",
  },
  sample(type, make) {
    const body = {
      id: make.id(),
      site_id: make.uuid(),
      build_id: make.id(),
      state: STATES.get(type) ?? "ready",
      name: "shop",
      ssl_url: "https://shop.example",
      deploy_ssl_url: "https://deploy-42.shop.example",
      context: "production",
      branch: "main",
      commit_ref: make.id(),
      title: "Fix the checkout",
      error_message: type === "deploy_failed" ? "The build script failed" : null,
      created_at: make.time,
      updated_at: make.time,
      deploy_time: 48,
    };
    return { body, headers: { "x-netlify-event": type } };
  },
};
