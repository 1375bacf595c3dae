import { eq } from "drizzle-orm";
import { z } from "zod";
import { AppError } from "@/lib/base/errors";
import { runOn } from "@/lib/db/run";
import { shipmentHandlings, shipments } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import { lockDerivedData } from "@/lib/derive/lock";
import { audit } from "../audit/record";
import { byId } from "../input";
import { service } from "../service";
import { requireShipment } from "./find";
import { getShipment } from "./get";

export const MAX_NOTE_LENGTH = 2000;

/** Deriving also writes `shipments.handled`, so a change to it takes the same lock. */
async function lockShipment(tx: TeamDb, id: string) {
  await lockDerivedData(runOn(tx.unscoped), tx.teamId);
  return requireShipment(tx, id);
}

export const handleShipment = service({
  role: "member",
  input: byId.extend({
    note: z
      .string()
      .max(MAX_NOTE_LENGTH, `must have at most ${MAX_NOTE_LENGTH} characters`)
      .optional()
      .describe("What was done about the exception. It replaces any earlier note."),
  }),
  async run(context, { id, note }) {
    const { db, actor, hub } = context;
    await db.transaction(async (tx) => {
      const { id: shipmentId, status, latestMs } = await lockShipment(tx, id);
      if (status !== "exception") {
        throw new AppError("conflict", `Only an exception can be marked as handled, and this shipment is ${status}.`);
      }
      const handling = { untilMs: latestMs, note: note?.trim() || null, actorName: actor.name, createdAt: hub.clock() };
      await tx
        .insert(shipmentHandlings, { shipmentId, ...handling })
        .onConflictDoUpdate({ target: shipmentHandlings.shipmentId, set: handling });
      await tx.update(shipments, { handled: true }, eq(shipments.id, shipmentId));
      // The note is left out, since it may name a customer and is erased with the shipment.
      await audit(tx, actor, "shipment.handled", shipmentId);
    });
    return getShipment(context, { id });
  },
});

export const reopenShipment = service({
  role: "member",
  input: byId,
  async run(context, { id }) {
    await context.db.transaction(async (tx) => {
      const { id: shipmentId, handled } = await lockShipment(tx, id);
      if (!handled) return;
      await tx.update(shipmentHandlings, { untilMs: 0 }, eq(shipmentHandlings.shipmentId, shipmentId));
      await tx.update(shipments, { handled: false }, eq(shipments.id, shipmentId));
      await audit(tx, context.actor, "shipment.reopened", shipmentId);
    });
    return getShipment(context, { id });
  },
});
