import { desc, eq, inArray, sql, type SQL } from "drizzle-orm";
import { Payload, type HeaderMap } from "@/lib/base/payload";
import { connections, duplicates, events, rejections } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import { fieldMatching, referencesOf } from "@/lib/events/references";
import { duplicateHasPhrase, rejectionHasPhrase } from "@/lib/events/search";
import type { TeamContext } from "../context";
import { listEvents } from "../events/read";
import { listedPayloads, MAX_LISTED_BODY_BYTES, referencesOfEvent, withLastAttempts } from "../events/rows";

/** What to look for, and the most rows to read. */
export interface Query {
  search: string;
  limit: number;
}

const smallBody = (table: typeof duplicates | typeof rejections) =>
  sql<Buffer | null>`case when ${table.size} <= ${MAX_LISTED_BODY_BYTES} then ${table.body} end`;

/** Replaces a row's body and headers with what a list shows of them. */
function summarise<Row extends { body: Buffer | null; headers: HeaderMap; type?: string }>(row: Row, search: string) {
  const { body, headers, ...rest } = row;
  const fields = body ? new Payload(body, headers["content-type"]).fields : undefined;
  return { ...rest, ...referencesOf(fields, row.type), match: fieldMatching(fields, search) };
}

export async function findEvents(context: TeamContext, query: Query) {
  const { db } = context;
  const { data } = await listEvents(context, query);
  const payloads = await listedPayloads(db, data);
  const connectionIds = data.flatMap(({ connectionId }) => connectionId ?? []);
  const { id, name } = connections;
  const names = await db.select({ id, name }, connections, inArray(id, connectionIds));
  return (await withLastAttempts(db, data)).map((event) => {
    const view = payloads.get(event.id);
    return {
      ...event,
      ...referencesOfEvent(view),
      connectionName: names.find((named) => named.id === event.connectionId)?.name ?? "",
      match: fieldMatching(view?.payload.fields, query.search),
    };
  });
}

export async function findDuplicates(db: TeamDb, { search, limit }: Query) {
  const { id, eventId, type, receivedAt, headers } = duplicates;
  const { id: connectionId, name: connectionName } = connections;
  const rows = await db
    .select(
      { id, eventId, type, receivedAt, connectionId, connectionName, headers, body: smallBody(duplicates) },
      duplicates,
      duplicateHasPhrase(db.teamId, search),
    )
    .innerJoin(events, eq(events.id, eventId))
    .innerJoin(connections, eq(connectionId, events.connectionId))
    .orderBy(desc(id))
    .limit(limit);
  return rows.map((row) => summarise(row, search));
}

/** Finds rejections or held requests, which share a table. `state` is the condition that picks one of the two. */
export async function findUnverified(db: TeamDb, state: SQL, { search, limit }: Query) {
  const { id, connectionId, reason, receivedAt, headers } = rejections;
  const rows = await db
    .select(
      { id, connectionId, connectionName: connections.name, reason, receivedAt, headers, body: smallBody(rejections) },
      rejections,
      state,
      rejectionHasPhrase(db.teamId, search),
    )
    .innerJoin(connections, eq(connections.id, connectionId))
    .orderBy(desc(id))
    .limit(limit);
  return rows.map((row) => summarise(row, search));
}
