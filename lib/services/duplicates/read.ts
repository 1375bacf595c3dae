import { desc, eq, sql, type SQL } from "drizzle-orm";
import { z } from "zod";
import { notFound } from "@/lib/base/errors";
import { MAX_INLINE_BYTES } from "@/lib/base/limits";
import { Payload } from "@/lib/base/payload";
import { duplicates, events } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import { idInput } from "../input";
import { pageInput, pageOf, pastCursor, type Page } from "../paging";
import { service } from "../service";
import { changedFields } from "./changed-fields";
import type { DuplicateView } from "./view";

export const duplicateInput = z.strictObject({ id: idInput, duplicateId: idInput });

/** The conditions that select one kept duplicate of an event. */
export const oneDuplicate = ({ id, duplicateId }: z.output<typeof duplicateInput>): SQL[] => [
  eq(duplicates.eventId, id),
  eq(duplicates.id, duplicateId),
];

/** Selects what is compared between an event and its duplicate. A large body is compared only by its hash. */
const comparedColumns = (table: typeof events | typeof duplicates) => ({
  type: table.type,
  method: table.method,
  path: table.path,
  body: sql<string>`encode(sha256(${table.body}), 'hex')`,
  smallBody: sql<Buffer | null>`case when ${table.size} <= ${MAX_INLINE_BYTES} then ${table.body} end`,
  headers: table.headers,
});

function fieldsOf({ smallBody, headers }: { smallBody: Buffer | null; headers: Record<string, string> }) {
  return smallBody ? new Payload(smallBody, headers["content-type"]).value : undefined;
}

/** Loads an event's kept duplicates that meet a condition, newest first, each with how it differs. */
export async function readDuplicates(db: TeamDb, eventId: string, condition: SQL | undefined, limit: number) {
  const [event] = await db.select(comparedColumns(events), events, eq(events.id, eventId));
  if (!event) throw notFound("event");
  const { id, receivedAt, callerAddress, size } = duplicates;
  const rows = await db
    .select(
      { id, receivedAt, callerAddress, size, ...comparedColumns(duplicates) },
      duplicates,
      eq(duplicates.eventId, eventId),
      condition,
    )
    .orderBy(desc(id))
    .limit(limit);
  const eventFields = rows.length > 0 ? fieldsOf(event) : undefined;
  return rows.map((row): DuplicateView => {
    const { body, smallBody, headers, ...shown } = row;
    const fields = fieldsOf(row);
    return {
      ...shown,
      eventId,
      differs: (["type", "method", "path", "body"] as const).filter((part) => row[part] !== event[part]),
      changedFields: eventFields === undefined || fields === undefined ? null : changedFields(eventFields, fields),
    };
  });
}

export const listDuplicates = service({
  role: "viewer",
  input: z.strictObject({ id: idInput, ...pageInput("dup") }),
  async run({ db }, { id, limit, cursor }): Promise<Page<DuplicateView>> {
    return pageOf(await readDuplicates(db, id, pastCursor(duplicates.id, cursor), limit + 1), limit);
  },
});

export const getDuplicateBody = service({
  role: "viewer",
  input: duplicateInput,
  async run({ db }, input) {
    const [found] = await db.select({ id: duplicates.id, bytes: duplicates.body }, duplicates, ...oneDuplicate(input));
    if (!found) throw notFound("duplicate");
    return found;
  },
});
