import { eq } from "drizzle-orm";
import { routes } from "@/lib/db/schema";
import { audit } from "../audit/record";
import { byId } from "../input";
import { service } from "../service";
import { findRoute } from "./read";

/** Deletes a route. Deliveries that it has already created are still sent, with its format and transform. */
export const deleteRoute = service({
  role: "member",
  input: byId,
  async run({ db, hub, actor }, { id }) {
    await db.transaction(async (tx) => {
      const { connectionId, destinationId } = await findRoute(tx, id, { lock: true });
      await tx.update(routes, { deletedAt: hub.clock() }, eq(routes.id, id));
      await audit(tx, actor, "route.deleted", id, { connectionId, destinationId });
    });
  },
});
