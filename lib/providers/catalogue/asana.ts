import { textAt, valueAt, type JsonObject } from "@/lib/base/json";
import { typeOfItems, type Batch } from "../batch";
import { sameBytes } from "../deduplication";
import type { Provider } from "../definition";
import { headerOf } from "../headers";
import { emptyResponse } from "../responses";
import { signature } from "../schemes/signature";
import { joinType, splitType } from "../type-parts";
import type { Handshake, InboundRequest } from "../types";

const batch: Batch = { fields: ["events"] };

function handshake({ method, headers, payload }: InboundRequest): Handshake | undefined {
  const events = valueAt(payload.json, "events");
  if (method !== "POST" || (Array.isArray(events) && events.length > 0)) return undefined;
  const secret = headerOf(headers, "x-hook-secret");
  if (secret) return { ...emptyResponse(), headers: { "x-hook-secret": secret }, unsigned: true, secret };
  // A signed request without events is a heartbeat.
  return Array.isArray(events) ? emptyResponse() : undefined;
}

export const asana: Provider = {
  id: "asana",
  name: "Asana",
  docsUrl: "https://developers.asana.com/docs/webhooks-guide",
  group: "office",
  reports: "Changes to tasks, projects and comments.",
  setup: {
    where: "Asana's API, at POST /webhooks",
    steps: [
      "Check that the connection is waiting for a secret.",
      "Create a webhook with the URL as its target. Asana sends the secret in a handshake, and Hookyard saves it.",
      "Each webhook has its own secret, so give each one its own connection.",
    ],
    command: `curl https://app.asana.com/api/1.0/webhooks \\
  -H "Authorization: Bearer $ASANA_TOKEN" -H 'Content-Type: application/json' \\
  -d '{"data": {"resource": "'"$PROJECT_GID"'", "target": "{url}"}}'`,
  },
  secret: { name: "X-Hook-Secret", where: "Asana sends it when the webhook is created.", learnt: "kept" },
  timeoutSeconds: 10,
  retries: { policy: "Retries with backoff.", keepsTrying: "24 hours" },
  stopsSending: {
    when: "A webhook is deleted after 24 hours of failures.",
    resume: "Have the connection wait for a new secret, and create the webhook again.",
  },
  notes: ["The heartbeat, every 8 hours, is shown as a handshake and is not forwarded."],
  unconfirmed: ["That a retry has the same bytes. Events have no id."],
  unchecked: ["setup", "retries", "events", "sample"],

  scheme: { ...signature({ header: "X-Hook-Signature" }), secretHeaders: ["x-hook-secret"] },
  handshake,
  batch,
  type: typeOfItems(batch, (item) => joinType(textAt(item, "resource.resource_type"), textAt(item, "action"))),
  deduplication: sameBytes,
  events: {
    "task.changed": "A task changed.",
    "task.added": "A task was added to a project or a section.",
    "task.removed": "A task was removed from a project or a section.",
    "task.deleted": "A task was deleted.",
    "story.added": "A task got a comment or an entry in its history.",
    "project.changed": "A project changed.",
  },
  sample(type, make) {
    const { subject, action } = splitType(type);
    const reference = (kind: string) => ({ gid: String(make.number()), resource_type: kind });
    const detail: JsonObject =
      action === "changed"
        ? { parent: null, change: { field: "completed", action } }
        : { parent: reference("project") };
    return {
      body: {
        events: [{ user: reference("user"), created_at: make.time, action, resource: reference(subject), ...detail }],
      },
    };
  },
};
