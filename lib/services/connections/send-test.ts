import { inArray, isNull } from "drizzle-orm";
import { z } from "zod";
import { notFound } from "@/lib/base/errors";
import { MAX_TYPE_LENGTH } from "@/lib/base/limits";
import { destinations } from "@/lib/db/schema";
import { sendSample } from "@/lib/ingest/test-event";
import { audit } from "../audit/record";
import { getEvent } from "../events/get";
import { idInput } from "../input";
import { service } from "../service";
import { findConnection } from "./find";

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
      .describe("The first of the provider's `eventTypes` unless given."),
    destinationIds: z
      .array(idInput)
      .max(200, "must have at most 200 entries")
      .default([])
      .describe("It goes to these alone, through their route's filter and format. With none, it is only stored."),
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
    // The event shares its commit with other requests, so this entry cannot be in it.
    await audit(db, actor, "connection.tested", id, { name, eventId: event.id, destinationIds });
    return getEvent(context, event);
  },
});
