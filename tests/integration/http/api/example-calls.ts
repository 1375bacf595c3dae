import { newSigningSecret } from "@/lib/crypto/standard-webhooks";
import type { Endpoint } from "@/lib/http/api/endpoint";
import { openApiDocument } from "@/lib/http/api/openapi";
import { COMPONENT_PATH, type Schema } from "@/lib/http/api/openapi-schemas";
import type { TestHub } from "@/tests/support/hub";
import { splitEventWithDuplicate } from "@/tests/support/split-batch";
import { teamWithHistory } from "@/tests/support/team-with-history";
import { until } from "@/tests/support/until";

const document = openApiDocument("https://hooks.example.com");

export const nameOf = ({ method, path }: Endpoint) => `${method} ${path}`;

export const operationOf = ({ method, path }: Endpoint) => document.paths[path][method.toLowerCase()];

/** Returns a schema with its references inlined. A recursive reference becomes a schema that accepts anything. */
export function inlined(schema: Schema, followed: string[] = []): Schema {
  return JSON.parse(JSON.stringify(schema), (_, value) => {
    if (typeof value?.$ref !== "string") return value;
    if (followed.includes(value.$ref)) return {};
    return inlined(document.components.schemas[value.$ref.replace(COMPONENT_PATH, "")], [...followed, value.$ref]);
  });
}

/** Creates a team that has one of every resource, and can build a valid request for any endpoint. */
export async function exampleTeam(t: TestHub) {
  const history = await teamWithHistory(t);
  const { api } = history;
  const [source, spare] = [await history.connection(), await history.connection("Spare")];
  const target = await history.receiving({ connectionId: source.id, retrySchedule: [3600] }, 500);
  const paused = await history.receiving({ name: "Paused", status: "paused" });
  const eventId = await source.post("tracker.updated", { tracking_code: "EZ1000000001", status: "failure" });
  const { url, secrets } = await api.get(`/connections/${source.id}`);
  await fetch(url, { method: "POST", body: "unsigned" });
  const first = async (route: string) => (await until(route, async () => (await api.list(route))[0])).id;
  const delivery = await history.attempted(eventId, target.id);

  const newListener = { connectionId: spare.id, name: "Laptop", secret: newSigningSecret() };
  let opened;
  const listener = () => (opened ??= api.post("/listeners", newListener));
  async function listenerResponse() {
    const { id, session } = await listener();
    await api.post(`/events/${eventId}/send`, { destinationId: id });
    const { delivery } = await api.post(`/listeners/${id}/next`, { session });
    return { receipt: delivery.receipt, statusCode: 200, durationMs: 1 };
  }

  let created;
  const pullId = async () => (await (created ??= api.post("/destinations", { name: "Pull", type: "pull" }))).id;
  async function pulledReceipts() {
    await api.post(`/events/${eventId}/send`, { destinationId: await pullId() });
    const { deliveries } = await api.post(`/destinations/${await pullId()}/pull`);
    return { receipts: [deliveries[0].receipt] };
  }

  const ids = {
    listeners: async () => (await listener()).id,
    connections: () => source.id,
    secrets: () => secrets[0].id,
    destinations: () => target.id,
    routes: () => first("/routes"),
    events: () => eventId,
    deliveries: () => delivery.id,
    replays: async () => (await api.post("/replays", { destinationId: paused.id })).id,
    rejections: () => first("/rejections"),
    shipments: () => first("/shipments"),
  };
  const bodies = {
    "POST /connections": { name: "New", provider: "easypost" },
    "POST /destinations": { name: "New", url: target.url },
    "POST /providers/custom/try": {
      options: { header: "x-signature" },
      secret: "a",
      rejectionId: await ids.rejections(),
    },
    "POST /providers/custom/discover": async () => {
      const custom = await api.connection("custom");
      await fetch(custom.url, { method: "POST", body: "unsigned" });
      return { connectionId: custom.id };
    },
    "POST /overview/acknowledge": { kind: "unsigned_requests" },
    "POST /routes": { connectionId: spare.id, destinationId: target.id },
    "POST /routes/batch": { connectionIds: [spare.id], destinationId: target.id },
    "POST /routes/preview": { connectionIds: [source.id] },
    "POST /events/{id}/send": { destinationId: paused.id },
    "POST /deliveries/resend": { deliveryIds: [delivery.id] },
    "POST /destinations/{id}/ack": pulledReceipts,
    "POST /destinations/{id}/nack": pulledReceipts,
    "POST /listeners": newListener,
    "POST /listeners/{id}/next": async () => ({ session: (await listener()).session }),
    "POST /listeners/{id}/answer": listenerResponse,
    "POST /replays": { destinationId: paused.id },
  };

  async function validRequest(endpoint: Endpoint) {
    let path = endpoint.path;
    if (/^\/destinations\/\{id\}\/(pull|ack|nack)$/.test(path)) path = path.replace("{id}", await pullId());
    if (/^\/events\/\{id\}\/(batch|duplicates)/.test(path)) {
      const { id, duplicateId } = await splitEventWithDuplicate(history.context);
      path = path.replace("{id}", id).replace("{duplicateId}", duplicateId);
    }
    for (const [, resource, parameter] of path.matchAll(/(\w+)\/(\{\w+\})/g)) {
      if (!ids[resource]) throw new Error(`Add one of the ${resource} to example-calls.ts.`);
      path = path.replace(parameter, await ids[resource]());
    }
    // Shipments are derived in the background, and an export of none is empty.
    if (path === "/shipments/export") await ids.shipments();
    if (path === "/search") path += "?search=EZ1000000001";
    const hasBody = endpoint.method === "POST" || endpoint.method === "PATCH";
    const body = bodies[nameOf(endpoint)] ?? {};
    return { path, body: hasBody ? await (typeof body === "function" ? body() : body) : undefined };
  }
  return { ...history, validRequest };
}
