import { standardSender } from "../standard-sender";

export const render = standardSender({
  id: "render",
  name: "Render",
  docsUrl: "https://render.com/docs/webhooks",
  group: "developer",
  reports: "Builds, deploys and failures of services.",
  where: "The workspace's Integrations → Webhooks",
  timeoutSeconds: 15,
  retries: {
    policy: "Up to 8 attempts with backoff, after which the webhook is disabled.",
    keepsTrying: "about 33 hours",
  },
  unconfirmed: ["That the secret is decoded as the Standard Webhooks specification says."],
  unchecked: ["retries", "events", "sample"],
  events: {
    deploy_ended: "A deploy ended.",
    deploy_started: "A deploy began.",
    build_started: "A build began.",
    build_ended: "A build ended.",
    server_failed: "A service failed.",
    job_run_ended: "A one-off job ended.",
  },
  body: (type, make) => ({
    type,
    timestamp: make.time,
    data: {
      id: make.id("evt-"),
      serviceId: make.id("srv-"),
      serviceName: "shop",
      ...(type.endsWith("_ended") && { status: "succeeded" }),
    },
  }),
});
