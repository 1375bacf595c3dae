import { eq } from "drizzle-orm";
import { z } from "zod";
import { invalid } from "@/lib/base/errors";
import { routes, transformFailures } from "@/lib/db/schema";
import { audit } from "../audit/record";
import { findConnection } from "../connections/read";
import { findDestination } from "../destinations/read";
import { idInput } from "../input";
import { service } from "../service";
import { checkFormat, checkSynchronous, checkTransform } from "./check";
import { checkPacing, routeInput } from "./fields";
import { findRoute, readRoute } from "./read";

const unchangeableId = idInput.optional().describe("Cannot be changed.");

export const updateRoute = service({
  role: "member",
  input: z.strictObject({
    id: idInput,
    connectionId: unchangeableId,
    destinationId: unchangeableId,
    ...routeInput.shape,
  }),
  async run(context, { id, connectionId, destinationId, ...input }) {
    const { db, actor } = context;
    const saved = await findRoute(db, id);
    const connection = await findConnection(db, connectionId ?? saved.connectionId);
    const destination = await findDestination(db, destinationId ?? saved.destinationId);
    if (connection.id !== saved.connectionId || destination.id !== saved.destinationId) {
      const field = connection.id === saved.connectionId ? "destinationId" : "connectionId";
      throw invalid(field, `${field} cannot be changed. Create another route, and delete this one.`);
    }
    await checkTransform(context, input.transform);
    return db.transaction(async (tx) => {
      await findConnection(tx, connection.id, { lock: true });
      const before = await findRoute(tx, id, { lock: true });
      const fields = Object.entries(input).flatMap(([name, value]) => (value === undefined ? [] : [name]));
      checkFormat(input, destination);
      if (input.synchronous) await checkSynchronous(tx, connection, destination);
      if (fields.length > 0) {
        await tx.update(routes, input, eq(routes.id, id));
        // The failures of the old transform say nothing about the new one.
        if (input.transform !== undefined && input.transform !== before.transform)
          await tx.delete(transformFailures, eq(transformFailures.routeId, id));
        await audit(tx, actor, "route.updated", id, { fields });
      }
      const updated = await readRoute(tx, id);
      checkPacing(updated);
      return updated;
    });
  },
});
