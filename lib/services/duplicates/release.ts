import { and, eq } from "drizzle-orm";
import { AppError, notFound } from "@/lib/base/errors";
import { duplicates, events } from "@/lib/db/schema";
import { loadConnection } from "@/lib/ingest/connection";
import { insertEvents } from "@/lib/ingest/insert-events";
import { destinationsOf } from "@/lib/ingest/new-event";
import { releasedEvent } from "@/lib/ingest/release-duplicate";
import { audit } from "../audit/record";
import { getEvent } from "../events/read";
import { service } from "../service";
import { duplicateInput, oneDuplicate } from "./read";

/** Makes a kept duplicate an event of its own, and routes it. The duplicate is removed, so this happens only once. */
export const releaseDuplicate = service({
  role: "member",
  input: duplicateInput,
  async run(context, input) {
    const { hub, db, actor } = context;
    const [original] = await db.select({ connectionId: events.connectionId }, events, eq(events.id, input.id));
    const duplicate = await db.find(duplicates, and(...oneDuplicate(input)));
    if (!original?.connectionId || !duplicate) throw notFound("duplicate");
    const connection = await loadConnection(hub, original.connectionId);
    if (!connection) {
      throw new AppError(
        "conflict",
        "The connection was deleted, so there is no route for it. Download its body instead.",
      );
    }
    const event = releasedEvent(hub.settings, connection, duplicate);
    await hub.sql.begin(async (tx) => {
      const removed = await tx`delete from duplicates where id = ${duplicate.id}`;
      if (removed.count === 0) throw notFound("duplicate");
      await insertEvents(tx, [event]);
    });
    hub.engine.wake(destinationsOf(event));
    // Events are inserted on the raw pool, so the audit entry cannot share that transaction.
    await audit(db, actor, "duplicate.released", event.id, { duplicateId: duplicate.id, duplicateOf: input.id });
    return getEvent(context, { id: event.id });
  },
});
