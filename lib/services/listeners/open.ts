import { and, eq, isNull } from "drizzle-orm";
import { z } from "zod";
import { newId } from "@/lib/base/ids";
import { newToken } from "@/lib/crypto/tokens";
import { deliveryQueue, destinations, routes } from "@/lib/db/schema";
import { releaseListenerLeases } from "@/lib/delivery/listener";
import { cancelWaiting } from "@/lib/delivery/queue";
import { audit } from "../audit/record";
import { findConnection } from "../connections/read";
import { sealConfig } from "../destinations/config";
import { kindOf } from "../destinations/kinds";
import { idInput, nameInput } from "../input";
import { insertRoute } from "../routes/create";
import { service } from "../service";
import { requireRoomFor } from "../team-limits";

export const listenerView = z.object({
  id: z.string().describe("The listener's id. A listener is a destination, so this is also a destination id."),
  session: z.string().describe("Identifies this run. Opening the listener again ends the session."),
  resumed: z.boolean().describe("Whether the listener already existed."),
  waiting: z.int().describe("The number of deliveries that are waiting for it."),
});

export type Listener = z.output<typeof listenerView>;

export const openListener = service({
  role: "member",
  input: z.strictObject({
    connectionId: idInput,
    name: nameInput.describe("The connection's listener with this name is resumed. If there is none, it is created."),
    secret: z
      .string()
      .regex(/^whsec_[A-Za-z0-9+/]{43}=$/, "must be whsec_ and 32 bytes in base64")
      .describe("Signs its deliveries from now on: `whsec_` and 32 bytes in base64."),
    skipWaiting: z.boolean().default(false).describe("Cancels the deliveries that are waiting for it."),
  }),
  run: ({ db, hub, actor }, { connectionId, name, secret, skipWaiting }): Promise<Listener> =>
    db.transaction(async (tx) => {
      const connection = await findConnection(tx, connectionId, { lock: true });
      const session = newToken();
      const sessionFields = {
        listenerSession: session,
        listenedAt: hub.clock(),
        sealedSecret: hub.keyring.seal(secret),
      };
      const [existing] = await tx
        .select({ id: routes.destinationId }, routes, eq(routes.connectionId, connectionId), isNull(routes.deletedAt))
        .innerJoin(
          destinations,
          and(
            eq(destinations.id, routes.destinationId),
            eq(destinations.type, "listener"),
            eq(destinations.name, name),
          ),
        );
      const [resumed] = existing
        ? await tx
            .update(destinations, sessionFields, eq(destinations.id, existing.id), isNull(destinations.deletedAt))
            .returning()
        : [];
      const id = resumed?.id ?? newId("dst");
      if (!resumed) {
        await requireRoomFor(tx, "destinations");
        const [row] = await tx
          .insert(destinations, {
            id,
            name,
            type: "listener",
            retrySchedule: [],
            maxConcurrency: 1,
            ...sessionFields,
            target: kindOf("listener").describeTarget({}),
            sealedConfig: sealConfig(hub, { fields: {} }),
          })
          .returning();
        await insertRoute(tx, actor, [connection, row!]);
      }
      if (skipWaiting) {
        await releaseListenerLeases(tx, id);
        await cancelWaiting(tx, { destinationId: id });
      }
      await audit(tx, actor, resumed ? "listener.resumed" : "listener.created", id, {
        name,
        connectionId,
        skipWaiting,
      });
      const waiting = await tx.unscoped.$count(deliveryQueue, eq(deliveryQueue.destinationId, id));
      return { id, session, resumed: Boolean(resumed), waiting };
    }),
});
