import { inArray, isNull } from "drizzle-orm";
import { z } from "zod";
import { notFound } from "@/lib/base/errors";
import { MAX_TYPE_LENGTH } from "@/lib/base/limits";
import { destinations } from "@/lib/db/schema";
import { sendSample } from "@/lib/ingest/test-event";
import { audit } from "../audit/record";
import { getEvent } from "../events/read";
import { idInput } from "../input";
import { service } from "../service";
import { findConnection } from "./read";

export const sendTestEvent = service({
  role: "member",
  input: z.strictObject({
    id: idInput,
    type: z
      .string()
      .regex(/\S/, "must not be empty")
      .max(MAX_TYPE_LENGTH, `must have at most ${MAX_TYPE_LENGTH} characters`)
      .refine((type) => !/\p{Cc}/u.test(type), "must not contain control characters")
      .optional()
      .describe("The event type. The default is the first of the provider's `eventTypes`."),
    destinationIds: z
      .array(idInput)
      .max(200, "must have at most 200 entries")
      .default([])
      .describe(
        "The test event is sent only to these destinations, with their route's filter and format. If the list is empty, it is only stored.",
      ),
  }),
  async run(context, { id, type, destinationIds: given }) {
    const { hub, db, actor } = context;
    const { name } = await findConnection(db, id);
    const destinationIds = [...new Set(given)];
    const found = await db.select(
      { id: destinations.id },
      destinations,
      inArray(destinations.id, destinationIds),
      isNull(destinations.deletedAt),
    );
    if (found.length < destinationIds.length) throw notFound("destination");
    const event = await sendSample(hub, id, { type, destinationIds });
    // The event is stored in a batch with other requests, so the audit entry cannot be in the same transaction.
    await audit(db, actor, "connection.tested", id, { name, eventId: event.id, destinationIds });
    return getEvent(context, event);
  },
});
