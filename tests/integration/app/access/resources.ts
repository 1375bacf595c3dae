import { randomUUID } from "node:crypto";
import { createConnection } from "@/lib/services/connections/create";
import { sendTestEvent } from "@/lib/services/connections/send-test";
import type { Hub } from "@/lib/services/context";
import { createDestination } from "@/lib/services/destinations/create";
import { sendEvent } from "@/lib/services/events/send";
import { invite } from "@/lib/services/invitations/create";
import { createKey } from "@/lib/services/keys/create";
import { openListener } from "@/lib/services/listeners/open";
import { leaveTeam } from "@/lib/services/members/remove";
import { listRejections } from "@/lib/services/rejections/read";
import { createReplay } from "@/lib/services/replays/create";
import { createRoute } from "@/lib/services/routes/create";
import { listShipments } from "@/lib/services/shipments/list";
import { newEmail } from "@/tests/support/logins";
import { newMember, newOwner } from "@/tests/support/people";
import { waitFor } from "@/tests/support/process";
import { splitEventWithDuplicate } from "@/tests/support/split-batch";

/**
 * Placeholders for values that belong to no team. Every other "$name" is a resource that another team must not reach.
 */
const UNOWNED = ["$url", "$otherUrl", "$newEmail", "$teamName"];

export const namesAResource = (input: object) =>
  (JSON.stringify(input).match(/\$\w+/g) ?? []).some((word) => !UNOWNED.includes(word));

export type Team = Awaited<ReturnType<typeof newTeam>>;

/** Creates a team whose resources are created when they are first used. All have `mark` in their names. */
export async function newTeam(hub: Hub, urls: { url: string; otherUrl: string }) {
  const mark = `mark-${randomUUID()}`;
  const owner = await newOwner(hub, mark);
  const { context, teamId } = owner;
  const made = new Map();
  const get = (name: string) => made.get(name) ?? made.set(name, makers[name]()).get(name);
  const idOf = async (name: string) => (await get(name)).id;

  const makers = {
    url: () => urls.url,
    otherUrl: () => urls.otherUrl,
    newEmail,
    teamName: () => mark,
    secondViewer: () => newMember(hub, teamId, "viewer"),
    secondOwner: () => newMember(hub, teamId, "owner"),
    async formerMember() {
      const admin = await newMember(hub, teamId, "admin");
      await createKey(admin.context, { name: mark, readOnly: true });
      await leaveTeam(admin.context, {});
      return admin;
    },
    key: () => createKey(context, { name: mark, readOnly: true }),
    invitation: () => invite(context, { email: newEmail(mark), role: "viewer" }),
    connection: () => createConnection(context, { name: mark, provider: "easypost", secret: "a secret" }),
    customConnection: () =>
      createConnection(context, { name: `${mark} custom`, provider: "custom", secret: "a secret" }),
    secret: async () => (await get("connection")).secrets[0],
    // Paused, so that its deliveries wait and can be cancelled.
    destination: () =>
      createDestination(context, {
        name: mark,
        url: urls.url,
        status: "paused",
        headers: { authorization: "a token" },
      }),
    mailbox: () => createDestination(context, { name: `${mark} mailbox`, type: "email", to: newEmail() }),
    pull: () => createDestination(context, { name: `${mark} pull`, type: "pull" }),
    listener: async () =>
      openListener(context, { name: mark, connectionId: await idOf("connection"), secret: `whsec_${"A".repeat(43)}=` }),
    listenerSession: async () => (await get("listener")).session,
    route: async () =>
      createRoute(context, { connectionId: await idOf("connection"), destinationId: await idOf("destination") }),
    event: async () => sendTestEvent(context, { id: await idOf("connection") }),
    delivery: async () => sendEvent(context, { id: await idOf("event"), destinationId: await idOf("destination") }),
    splitEvent: () => splitEventWithDuplicate(context, `${mark} batch`),
    duplicate: async () => (await get("splitEvent")).duplicateId,
    async webhook() {
      const { url } = await createConnection(context, {
        name: `${mark} unsigned`,
        provider: "easypost",
        unsigned: true,
      });
      const result = {
        object: "Tracker",
        tracking_code: mark,
        status: "failure",
        updated_at: "2030-01-01T00:00:00Z",
      };
      const body = JSON.stringify({ description: "tracker.updated", result });
      return (await fetch(url, { method: "POST", body })).json();
    },
    // A replay skips test events, and one with nothing to send finishes before it can be cancelled.
    async replay() {
      await get("webhook");
      return createReplay(context, { destinationId: await idOf("destination") });
    },
    async rejection() {
      await fetch((await get("connection")).url, { method: "POST", body: "{}" });
      return waitFor("the rejection", async () => (await listRejections(context, {})).data[0]);
    },
    async shipment() {
      await get("webhook");
      return waitFor("the shipment", async () => (await listShipments(context, { reference: mark })).data[0]);
    },
  };

  /** Returns the input with each "$name" placeholder replaced by this team's resource. */
  async function fill(input) {
    if (typeof input === "string" && input.startsWith("$")) {
      const resource = await get(input.slice(1));
      return resource.id ?? resource;
    }
    if (typeof input !== "object") return input;
    const entries = [];
    for (const [key, value] of Object.entries(input)) entries.push([key, await fill(value)]);
    return Array.isArray(input) ? entries.map(([, value]) => value) : Object.fromEntries(entries);
  }

  return { id: teamId, mark, owner, fill, populate: () => fill(Object.keys(makers).map((name) => `$${name}`)) };
}
