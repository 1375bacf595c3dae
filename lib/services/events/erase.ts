import { eq } from "drizzle-orm";
import { notFound } from "@/lib/base/errors";
import { events } from "@/lib/db/schema";
import { eraseEvents } from "@/lib/maintenance/erase";
import { audit } from "../audit/record";
import { byId } from "../input";
import { service } from "../service";

export const eraseEvent = service({
  role: "admin",
  input: byId,
  run: ({ db, actor }, { id }) =>
    db.transaction(async (tx) => {
      const [event] = await tx.select({ connectionId: events.connectionId }, events, eq(events.id, id)).for("update");
      if (!event) throw notFound("event");
      await eraseEvents(tx, [id]);
      await audit(tx, actor, "event.erased", id, event);
    }),
});
