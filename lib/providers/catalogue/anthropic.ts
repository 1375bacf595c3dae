import { standardSender } from "../standard-sender";

export const anthropic = standardSender({
  id: "anthropic",
  name: "Anthropic",
  docsUrl: null,
  group: "cloud",
  reports: "Sessions, deployments and vaults of managed agents.",
  where: "The workspace's webhook settings in the Console",
  notes: ["The body's own `type` is always `event`, so the type is `data.type`."],
  unconfirmed: ["The types and the body, which come from a beta part of Anthropic's SDK."],
  unchecked: ["setup", "retries", "sample"],
  type: "data.type",
  events: {
    "session.status_idled": "An agent is waiting for input.",
    "session.status_run_started": "An agent began to work.",
    "session.status_terminated": "A session ended.",
    "session.requires_action": "A session needs an action.",
    "deployment_run.succeeded": "A run of a deployment succeeded.",
    "deployment_run.failed": "A run of a deployment failed.",
    "vault_credential.refresh_failed": "A stored credential could not be refreshed.",
  },
  body: (type, make) => ({
    type: "event",
    id: make.id(),
    created_at: make.time,
    data: { type, id: make.id(), organization_id: make.uuid(), workspace_id: make.id() },
  }),
});
