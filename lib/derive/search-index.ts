import { setImmediate as nextTurn } from "node:timers/promises";
import { MIB } from "@/lib/base/limits";
import { Payload } from "@/lib/base/payload";
import type { Queryable, Sql } from "@/lib/db/client";
import { notRoutedTerm, termsOf, type SearchEntry } from "@/lib/events/search-terms";

/** Parsing payloads yields to the event loop this often, so that it does not delay responses to vendors. */
const YIELD_EVERY_MS = 2;

/** Returns a function to await after each payload, which lets other work run when that is due. */
export function createYielder(): () => Promise<void> {
  let yieldAt = performance.now() + YIELD_EVERY_MS;
  return async () => {
    if (performance.now() < yieldAt) return;
    await nextTurn();
    yieldAt = performance.now() + YIELD_EVERY_MS;
  };
}

export interface Indexed extends SearchEntry {
  id: string;
}

/** What an event's search entry is built from, apart from its payload. */
export interface EventFacts {
  id: string;
  teamId: string;
  path: string;
  routed: boolean;
}

/** Loads the facts of these events. An event that was erased in the meantime is left out. */
export const loadEventFacts = (tx: Queryable, ids: string[]) => tx<EventFacts[]>`
  select id, team_id as "teamId", path, exists (select from deliveries where event_id = events.id offset 0) as routed
  from events where id = any(string_to_array(${ids.join(" ")}, ' '))`;

export function indexEvent({ id, teamId, path, routed }: EventFacts, payload: Payload): Indexed {
  const entry = termsOf(teamId, payload, path);
  if (!routed) entry.terms.push(notRoutedTerm(teamId));
  return { id, ...entry };
}

function asRows(tx: Queryable, entries: Indexed[]) {
  const rows = entries.map((entry) => ({ ...entry, terms: `{${entry.terms.join()}}` }));
  return tx`json_to_recordset(${JSON.stringify(rows)}::text::json) as given (id text, terms text, phrases text, capped boolean)`;
}

export async function insertEventTerms(tx: Queryable, entries: Indexed[]): Promise<void> {
  if (entries.length === 0) return;
  await tx`
    insert into event_terms (event_id, terms, phrases, capped)
    select id, terms::bigint[], phrases, capped from ${asRows(tx, entries)}
    on conflict do nothing`;
}

interface StoredRequest {
  id: string;
  teamId: string;
  path: string;
  headers: Record<string, string>;
  body: Buffer;
}

const loadRequests = (tx: Queryable, table: string, ids: string[]) => tx<StoredRequest[]>`
  select id, team_id as "teamId", path, headers, body from ${tx(table)} where id = any(${ids}::text[])`;

const payloadOf = ({ body, headers }: StoredRequest) => new Payload(body, headers["content-type"]);

const TERMS_TABLES = { rejections: "rejection_terms", duplicates: "duplicate_terms" };

/**
 * Indexes rejections, held requests or kept duplicates. Returns the ids of those that another transaction has locked,
 * such as one that recovers them. They are not waited for, and must be tried again.
 */
export async function indexRequests(tx: Queryable, table: keyof typeof TERMS_TABLES, ids: string[]): Promise<string[]> {
  if (ids.length === 0) return [];
  const entries: Indexed[] = [];
  const yieldIfDue = createYielder();
  for (const request of await loadRequests(tx, table, ids)) {
    entries.push({ id: request.id, ...termsOf(request.teamId, payloadOf(request), request.path) });
    await yieldIfDue();
  }
  const stored = await tx<{ id: string }[]>`
    with present as materialized (
      select id from ${tx(table)} where id = any(${ids}::text[]) for key share skip locked
    ), inserted as (
      insert into ${tx(TERMS_TABLES[table])} (id, terms, phrases)
      select id, terms::bigint[], phrases from ${asRows(tx, entries)} where (id in (select id from present)) is true
      on conflict do nothing
    )
    select id from present`;
  const storedIds = new Set(stored.map(({ id }) => id));
  return entries.flatMap(({ id }) => (storedIds.has(id) ? [] : id));
}

const REINDEX_BATCH = { rows: 250, bytes: 2 * MIB };

/** The row of `backfills` whose cursor is the id of the oldest event that has been indexed again. */
const BACKFILL = "search";

export interface ReindexDeps {
  sql: Sql;
}

/** Returns the next ids of `event_terms` before `cursor`, newest first, and whether each has an old entry. */
const nextToReindex = (tx: Queryable, cursor: string) => tx<{ id: string; old: boolean }[]>`
  select id, old from (
    select id, old, sum(size) over (order by id desc) - size as bytes_before from (
      select event_id as id, phrases is null as old, coalesce((select size from events where id = event_id), 0) as size
      from event_terms where event_id < ${cursor} order by event_id desc limit ${REINDEX_BATCH.rows}
    ) newest
  ) summed where bytes_before < ${REINDEX_BATCH.bytes} order by id desc`;

/**
 * A maintenance job that indexes one batch of the events whose entries were made before `search` existed, newest first.
 * The migration that added `search` starts it, by storing the cursor. Returns true if there are more.
 */
export async function reindexOldEvents({ sql }: ReindexDeps): Promise<boolean> {
  if ((await sql`select from backfills where name = ${BACKFILL}`).length === 0) return false;
  return sql.begin(async (tx) => {
    const [progress] = await tx<{ cursor: string }[]>`
      select cursor, set_config('synchronous_commit', 'off', true) from backfills
      where name = ${BACKFILL} for update skip locked`;
    if (!progress) return false;
    const batch = await nextToReindex(tx, progress.cursor);
    if (batch.length === 0) {
      await tx`delete from backfills where name = ${BACKFILL}`;
      return false;
    }
    const ids = batch.flatMap(({ id, old }) => (old ? id : []));
    const requests = new Map((await loadRequests(tx, "events", ids)).map((request) => [request.id, request]));
    const entries: Indexed[] = [];
    const yieldIfDue = createYielder();
    for (const facts of await loadEventFacts(tx, [...requests.keys()])) {
      entries.push(indexEvent(facts, payloadOf(requests.get(facts.id)!)));
      await yieldIfDue();
    }
    // An entry that is locked is being erased. Skipping it avoids a deadlock with the transaction that does so.
    await tx`
      update event_terms set terms = given.terms::bigint[], phrases = given.phrases, capped = given.capped
      from ${asRows(tx, entries)}
      where event_id = given.id and exists (select from event_terms where event_id = given.id for update skip locked)`;
    await tx`update backfills set cursor = ${batch.at(-1)!.id} where name = ${BACKFILL}`;
    return true;
  });
}
