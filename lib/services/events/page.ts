import { eq } from "drizzle-orm";
import { z } from "zod";
import { notFound } from "@/lib/base/errors";
import { MAX_INLINE_BYTES } from "@/lib/base/limits";
import { connections, deliveries, destinations, duplicates, events } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import { headersOfEvent, latestAttempts } from "../deliveries/read";
import { deliveryDetailView, MAX_SHOWN_ATTEMPTS } from "../deliveries/view";
import { deliveriesWithWaiting } from "../deliveries/waiting";
import type { TeamContext } from "../context";
import { listDuplicates, readDuplicates } from "../duplicates/read";
import { byId, idInput } from "../input";
import { pageInput } from "../paging";
import { revisionOf } from "../revision";
import { service } from "../service";
import { findBatch } from "./batch";
import { namesOf } from "./choices";
import { getEvent, getEventBody } from "./read";

const DEFAULT_SHOWN_ATTEMPTS = 12;
const SHOWN_DUPLICATES = 10;

const deliveriesOf = (db: TeamDb, eventId: string) => deliveriesWithWaiting(db, eq(deliveries.eventId, eventId));

/** Returns a revision for the event's page to poll. It changes whenever one of the event's deliveries does. */
export const getEventRevision = service({
  role: "viewer",
  input: byId,
  async run({ db }, { id }) {
    const [event] = await db.select({ id: events.id }, events, eq(events.id, id));
    if (!event) throw notFound("event");
    return revisionOf(await deliveriesOf(db, id));
  },
});

/** Loads a page of an event's duplicates. The one that a search found comes first, whichever page it belongs to. */
async function duplicatesOf(context: TeamContext, id: string, cursor?: string, foundId?: string) {
  const page = await listDuplicates(context, { id, limit: SHOWN_DUPLICATES, cursor });
  const found = foundId ? await readDuplicates(context.db, id, eq(duplicates.id, foundId), 1) : [];
  return { ...page, data: [...found, ...page.data.filter((duplicate) => duplicate.id !== foundId)] };
}

/** Loads everything that an event's page shows. */
export const getEventPage = service({
  role: "viewer",
  input: z.strictObject({
    id: idInput,
    allAttempts: z.boolean().default(false),
    duplicatesCursor: pageInput("dup").cursor,
    foundDuplicateId: idInput.optional(),
  }),
  async run(context, { id, allAttempts, duplicatesCursor, foundDuplicateId }) {
    const { db } = context;
    const event = await getEvent(context, { id });
    const states = await deliveriesOf(db, id);
    const storedHeaders = await headersOfEvent(db, id);
    const detailed = [];
    for (const delivery of states) {
      const attempts = await latestAttempts(
        context,
        delivery,
        storedHeaders,
        allAttempts ? MAX_SHOWN_ATTEMPTS : DEFAULT_SHOWN_ATTEMPTS,
      );
      detailed.push(deliveryDetailView.parse({ ...delivery, attempts }));
    }
    const body = event.size <= MAX_INLINE_BYTES ? await getEventBody(context, { id }) : undefined;
    return {
      event,
      bodyBase64: body?.bytes.toString("base64"),
      deliveries: detailed,
      duplicates:
        event.duplicateCount > 0 ? await duplicatesOf(context, id, duplicatesCursor, foundDuplicateId) : undefined,
      batch: event.batchId ? await findBatch(db, event.batchId) : undefined,
      revision: revisionOf(states),
      connection: (await namesOf(db, connections, event.connectionId ?? ""))[0],
      destinations: await namesOf(db, destinations),
    };
  },
});

export type EventPageData = Awaited<ReturnType<typeof getEventPage>>;
