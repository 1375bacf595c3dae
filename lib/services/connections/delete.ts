import { eq, isNull } from "drizzle-orm";
import { connections, connectionSecrets, rejections, routes } from "@/lib/db/schema";
import { audit } from "../audit/record";
import { byId } from "../input";
import { service } from "../service";
import { findConnection } from "./read";

/**
 * Deletes a connection with its routes, its secrets and the rejections that got a 401. Its events stay, and their
 * waiting deliveries are still sent. Its held requests got a 200, so they stay too, as rejections.
 */
export const deleteConnection = service({
  role: "member",
  input: byId,
  run: ({ hub, db, actor }, { id }) =>
    db.transaction(async (tx) => {
      const { name } = await findConnection(tx, id, { lock: true });
      const deletedAt = hub.clock();
      await tx.update(connections, { deletedAt, sealedCredentials: null }, eq(connections.id, id));
      await tx.update(routes, { deletedAt }, eq(routes.connectionId, id), isNull(routes.deletedAt));
      await tx.delete(connectionSecrets, eq(connectionSecrets.connectionId, id));
      const own = eq(rejections.connectionId, id);
      await tx.delete(rejections, own, eq(rejections.state, "refused"));
      await tx.update(rejections, { state: "kept", reason: "connection_deleted" }, own, eq(rejections.state, "held"));
      await audit(tx, actor, "connection.deleted", id, { name });
    }),
});
