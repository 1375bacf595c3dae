import { eq } from "drizzle-orm";
import { z } from "zod";
import { notFound } from "@/lib/base/errors";
import { rejections } from "@/lib/db/schema";
import { audit } from "../audit/record";
import { findConnection } from "../connections/read";
import { byId } from "../input";
import { service } from "../service";
import { notHeld } from "./select";

export const deleteRejection = service({
  role: "member",
  input: byId,
  run: ({ db, actor }, { id }) =>
    db.transaction(async (tx) => {
      const [deleted] = await tx
        .delete(rejections, eq(rejections.id, id), notHeld)
        .returning({ connectionId: rejections.connectionId });
      if (!deleted) throw notFound("rejection");
      await audit(tx, actor, "rejection.deleted", id, deleted);
    }),
});

export const deletedView = z.object({ deleted: z.int() });

export const deleteRejectionsOf = service({
  role: "member",
  input: byId,
  run: ({ db, actor }, { id }) =>
    db.transaction(async (tx) => {
      const { name } = await findConnection(tx, id);
      const rows = await tx
        .delete(rejections, eq(rejections.connectionId, id), notHeld)
        .returning({ id: rejections.id });
      if (rows.length > 0) await audit(tx, actor, "connection.rejections_deleted", id, { name, deleted: rows.length });
      return { deleted: rows.length };
    }),
});
