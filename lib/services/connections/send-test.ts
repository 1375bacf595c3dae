import { inArray, isNull } from "drizzle-orm";
import { z } from "zod";
import { notFound } from "@/lib/base/errors";
import { MAX_TYPE_LENGTH } from "@/lib/base/limits";
import { destinations } from "@/lib/db/schema";
import { sendSample } from "@/lib/ingest/test-event";
import { audit } from "../audit/record";
import { findOrCreateInbox } from "../destinations/inbox";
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
        "The test event is sent only to these destinations, with their route's filter and format. If the list is empty and `inbox` is false, it is only stored.",
      ),
    inbox: z
      .boolean()
      .default(false)
      .describe("Also send it to the team's test inbox, which needs no route and is created on first use."),
  }),
  async run(context, { id, type, destinationIds: given, inbox }) {
    const { hub, db, actor } = context;
    const { name } = await findConnection(db, id);
    const chosen = [...new Set(given)];
    const found = await db.select(
      { id: destinations.id },
      destinations,
      inArray(destinations.id, chosen),
      isNull(destinations.deletedAt),
    );
    if (found.length < chosen.length) throw notFound("destination");
    const destinationIds = inbox ? [...new Set([...chosen, await findOrCreateInbox(context)])] : chosen;
    const event = await sendSample(hub, id, { type, destinationIds });
    // The event is stored in a batch with other requests, so the audit entry cannot be in the same transaction.
    await audit(db, actor, "connection.tested", id, { name, eventId: event.id, destinationIds });
    return getEvent(context, event);
  },
});
