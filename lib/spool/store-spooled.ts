import type { Queryable, Sql } from "@/lib/db/client";
import { partsOf, type NewEvent } from "@/lib/ingest/new-event";
import type { RejectionRow } from "@/lib/ingest/rejection-row";
import { storeEvents } from "@/lib/ingest/store-in-transaction";
import { storeKeptRejections } from "@/lib/ingest/store-rejections";
import { claimProof } from "@/lib/ingest/used-proofs";

/** An event from a spool file, with the position just after its record. */
export interface SpooledEvent {
  event: NewEvent;
  end: number;
}

/** The database has never heard of the event's connection, so it is another database or an older backup. */
export class UnknownConnectionError extends Error {}

/** How far each spool file has been stored is kept in the `installation` table, under this name. */
const progressName = (fileId: string): string => `spool:${fileId}`;

/** Returns how far the file has been stored, and locks that row against another process that drains the same file. */
async function lockProgress(tx: Queryable, fileId: string): Promise<number> {
  const [row] = await tx<[{ value: string }]>`
    insert into installation (name, value) values (${progressName(fileId)}, '0')
    on conflict (name) do update set value = installation.value returning value`;
  return Number(row.value);
}

/** Leaves out the events of a deleted team, and those whose first commit took effect after all. */
async function stillToStore(tx: Queryable, events: NewEvent[]): Promise<NewEvent[]> {
  const connectionIds = [...new Set(events.map(({ connectionId }) => connectionId))];
  const connections = await tx<{ teamDeleted: boolean }[]>`
    select (select deleted_at is not null from teams where id = c.team_id) as "teamDeleted"
    from connections c where c.id = any(${connectionIds}::text[])`;
  if (connections.some(({ teamDeleted }) => teamDeleted)) return [];
  if (connections.length < connectionIds.length) {
    throw new UnknownConnectionError("This database does not have the event's connection.");
  }
  const ids = events.flatMap(partsOf).map(({ id }) => id);
  const stored = await tx<{ id: string }[]>`select id from events where id = any(${ids}::text[])`;
  const storedIds = new Set(stored.map(({ id }) => id));
  return events.filter((event) => !partsOf(event).some(({ id }) => storedIds.has(id)));
}

/** Claims the single-use proofs of these events, in order. An event whose proof was reused becomes a rejection. */
async function rejectReusedProofs(tx: Queryable, events: NewEvent[]): Promise<NewEvent[]> {
  const verified: NewEvent[] = [];
  const rejections: RejectionRow[] = [];
  for (const event of events) {
    const proof = event.unclaimedProof;
    if (!proof || (await claimProof(tx, proof.use))) verified.push(event);
    else rejections.push(proof.rejection);
  }
  await storeKeptRejections(tx, rejections);
  return verified;
}

/**
 * An event whose deduplication key is taken is inserted after the others that it is stored with, and an ordered
 * destination would get it after them. So each such event ends a run, and the runs are stored one after another.
 */
async function splitIntoRuns(tx: Queryable, events: NewEvent[]): Promise<NewEvent[][]> {
  const keysOf = (event: NewEvent) => partsOf(event).flatMap(({ dedup }) => dedup?.key ?? []);
  const stored = await tx<{ key: string }[]>`
    select replace(repeat_key::text, '-', '') as key from events
    where repeat_key = any(${events.flatMap(keysOf)}::text[]::uuid[])`;
  const taken = new Set(stored.map(({ key }) => key));
  const runs: NewEvent[][] = [[]];
  for (const event of events) {
    runs.at(-1)!.push(event);
    const keys = keysOf(event);
    if (keys.some((key) => taken.has(key))) runs.push([]);
    for (const key of keys) taken.add(key);
  }
  return runs;
}

/**
 * Stores consecutive events of one file, and records in the same transaction that the file has been stored up to them.
 * So no record is stored twice, whatever crashes, and an event that has been erased since does not come back. Returns
 * the events that it stored, as events or as duplicates.
 */
export function storeSpooled(sql: Sql, fileId: string, spooled: SpooledEvent[]): Promise<NewEvent[]> {
  return sql.begin(async (tx) => {
    const storedUpTo = await lockProgress(tx, fileId);
    const fresh = spooled.filter(({ end }) => end > storedUpTo);
    if (fresh.length === 0) return [];
    const unstored = await stillToStore(
      tx,
      fresh.map(({ event }) => event),
    );
    const events = await rejectReusedProofs(tx, unstored);
    for (const run of await splitIntoRuns(tx, events)) await storeEvents(tx, run);
    await tx`update installation set value = ${String(fresh.at(-1)!.end)} where name = ${progressName(fileId)}`;
    return events;
  });
}

/** Call this only after the file has been deleted. */
export async function forgetProgress(sql: Sql, fileId: string): Promise<void> {
  await sql`delete from installation where name = ${progressName(fileId)}`;
}
