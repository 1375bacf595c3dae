import { eq, isNull } from "drizzle-orm";
import { connections, connectionSecrets, rejections, routes } from "@/lib/db/schema";
import { audit } from "../audit/record";
import { byId } from "../input";
import { service } from "../service";
import { findConnection } from "./read";

/**
 * Deletes a connection with its routes, secrets, rejections and held requests. Its events stay, and their waiting
 * deliveries are still sent.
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
      await tx.delete(rejections, eq(rejections.connectionId, id));
      await audit(tx, actor, "connection.deleted", id, { name });
    }),
});
