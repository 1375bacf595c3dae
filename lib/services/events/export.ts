import { desc, inArray } from "drizzle-orm";
import { z } from "zod";
import { MIB } from "@/lib/base/limits";
import { events } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import type { EventFilter } from "@/lib/domain/enums";
import { newestEventIds } from "@/lib/events/newest";
import { audit } from "../audit/record";
import { service } from "../service";
import { EXPORT_FORMATS, type ExportFormat } from "./export-formats";
import { filterInput, filterToAudit, refuseBackwardRange } from "./filter";
import { readDetails } from "./read";

const PAGE_EVENTS = 500;
const BATCH_BYTES = 2 * MIB;

/**
 * Yields the ids of the matching events, newest first, in batches whose bodies total at most `BATCH_BYTES`. A larger
 * body is a batch of its own.
 */
async function* batches(db: TeamDb, filter: EventFilter): AsyncGenerator<string[]> {
  for (let cursor: string | undefined; ;) {
    const ids = await newestEventIds(db, filter, { before: cursor, limit: PAGE_EVENTS });
    const page = await db
      .select({ id: events.id, size: events.size }, events, inArray(events.id, ids))
      .orderBy(desc(events.id));
    let batch = { ids: [] as string[], bytes: 0 };
    for (const { id, size } of page) {
      if (batch.ids.length > 0 && batch.bytes + size > BATCH_BYTES) {
        yield batch.ids;
        batch = { ids: [], bytes: 0 };
      }
      batch.ids.push(id);
      batch.bytes += size;
    }
    if (batch.ids.length > 0) yield batch.ids;
    if (ids.length < PAGE_EVENTS) return;
    cursor = ids.at(-1);
  }
}

/**
 * Yields the file's text. It reads the next batch only when asked, and holds no database connection in between, so a
 * slow client costs one batch of memory.
 */
async function* chunks(db: TeamDb, filter: EventFilter, format: ExportFormat): AsyncGenerator<string> {
  if (format.header) yield format.header;
  for await (const ids of batches(db, filter)) {
    const details = await readDetails(db, ids);
    const found = await db.select({ id: events.id, body: events.body }, events, inArray(events.id, ids));
    const bodies = new Map(found.map(({ id, body }) => [id, body]));
    yield details
      .filter(({ id }) => bodies.has(id))
      .map((event) => format.line(event, bodies.get(event.id)!))
      .join("");
  }
}

export const exportEvents = service({
  role: "viewer",
  input: z.strictObject({
    format: z.enum(["csv", "ndjson"], "must be csv or ndjson").default("ndjson"),
    ...filterInput,
  }),
  async run({ db, hub, actor }, { format, ...filter }) {
    refuseBackwardRange(filter);
    await audit(db, actor, "events.exported", null, { format, filter: filterToAudit(filter) });
    const stamp = hub.clock().toISOString().slice(0, 19).replaceAll(":", "");
    return {
      fileName: `hookyard-events-${stamp}Z.${format}`,
      contentType: EXPORT_FORMATS[format].contentType,
      chunks: chunks(db, filter, EXPORT_FORMATS[format]),
    };
  },
});
