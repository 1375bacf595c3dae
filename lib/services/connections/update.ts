import { isDeepStrictEqual } from "node:util";
import { eq } from "drizzle-orm";
import { z } from "zod";
import { connections } from "@/lib/db/schema";
import { recover } from "@/lib/ingest/recover";
import { audit } from "../audit/record";
import type { Hub } from "../context";
import { idInput, nameInput } from "../input";
import { service } from "../service";
import { DEFAULT_KEEP_SECONDS, keepPreviousInput, settingsInput } from "./input";
import { findConnection, loadConnectionView } from "./read";
import { endSecrets, saveSecret } from "./secrets";
import { nextSettings } from "./settings";
import type { ConnectionRow } from "./view";

/**
 * Verifies the connection's held requests. A failure is only logged, because the update is already committed and the
 * maintenance job `recoverHeldRequests` will try again.
 */
async function releaseHeld(hub: Hub, { id, teamId }: ConnectionRow): Promise<void> {
  hub.ingest.connections.invalidate(teamId);
  await recover(hub, id, "held").catch((error) =>
    hub.log.error({ err: error, connectionId: id }, "held requests could not be verified yet"),
  );
}

const changedFields = (before: ConnectionRow, after: ConnectionRow): string[] =>
  (Object.keys(after) as (keyof ConnectionRow)[])
    .filter((field) => !isDeepStrictEqual(before[field], after[field]))
    .map((field) => (field === "sealedCredentials" ? "credentials" : field));

export const updateConnection = service({
  role: "member",
  input: z.strictObject({
    id: idInput,
    name: nameInput.optional(),
    provider: z.string().optional().describe("Cannot be changed."),
    ...settingsInput.shape,
    keepPreviousSeconds: keepPreviousInput.optional(),
  }),
  async run(context, { id, name, provider, ...given }) {
    const { hub, db, actor } = context;
    const row = await db.transaction(async (tx) => {
      const before = await findConnection(tx, id, { lock: true });
      const values = {
        name: name ?? before.name,
        ...nextSettings(context, provider ?? before.provider, before, given),
      };
      const after = { ...before, ...values };
      const changed = changedFields(before, after);
      if (changed.length > 0) {
        await tx.update(connections, values, eq(connections.id, id));
        await audit(tx, actor, "connection.updated", id, { name: after.name, changed, unsigned: after.unsigned });
      }
      if (after.unsigned && !before.unsigned) await endSecrets(tx, id, hub.clock());
      if (given.secret !== undefined) {
        const { secret, secretLabel: label = null, keepPreviousSeconds: keepSeconds = DEFAULT_KEEP_SECONDS } = given;
        await saveSecret(hub, tx, id, { secret, label, keepSeconds });
        await audit(tx, actor, "connection.secret_saved", id, { name: after.name, keepPreviousSeconds: keepSeconds });
      }
      return after;
    });
    if (given.secret !== undefined || given.credentials || given.options) await releaseHeld(hub, row);
    return loadConnectionView(context, row);
  },
});
