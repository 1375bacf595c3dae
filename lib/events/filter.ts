import { and, eq, gte, inArray, lt, ne, sql, type SQL } from "drizzle-orm";
import { firstIdAt, isId } from "@/lib/base/ids";
import type { Executor } from "@/lib/db/client";
import { deliveries, events, eventTerms } from "@/lib/db/schema";
import type { EventFilter } from "@/lib/domain/enums";
import { queryTerms } from "./search-terms";

/**
 * A search term is common if more than this share of all events have it. Reading the newest events until a page is full
 * is then quicker than fetching every match.
 */
const COMMON_SHARE = 0.004;

async function isCommon(db: Executor, terms: SQL): Promise<boolean> {
  const found = await db.execute(sql`
    select from pg_stats, unnest(most_common_elems::text::bigint[], most_common_elem_freqs) as known(term, share)
    where schemaname = current_schema() and tablename = 'event_terms' and attname = 'terms'
      and term = any(${terms}) and share > ${COMMON_SHARE}`);
  return found.length > 0;
}

/**
 * Builds the condition for a search by value. The planner assumes that a term missing from its statistics is fairly
 * common, and would scan every event for it. So unless the statistics say that the term is common, `array(...)` forces
 * the matches to be fetched from the index first. That form also matches an event's own id.
 */
async function hasValue(db: Executor, teamId: string, q: string): Promise<SQL> {
  const terms = sql`${sql.param(queryTerms(teamId, q))}::bigint[]`;
  const matches = sql`select ${eventTerms.eventId} from ${eventTerms} where ${eventTerms.terms} && ${terms}`;
  if (await isCommon(db, terms)) return sql`${events.id} in (${matches})`;
  return sql`${events.id} = any(array(${matches}) || ${isId("evt", q.trim()) ? q.trim() : ""}::text)`;
}

function hasDelivery(teamId: string, { destinationId, status }: EventFilter): SQL {
  const matches = and(
    eq(deliveries.teamId, teamId),
    destinationId ? eq(deliveries.destinationId, destinationId) : undefined,
    status && eq(deliveries.status, status),
  );
  return sql`${events.id} in (select ${deliveries.eventId} from ${deliveries} where ${matches})`;
}

/**
 * Builds the SQL condition for the team's events that match a filter. Alerts are stored as events, and are left out.
 */
export async function eventConditions(db: Executor, teamId: string, filter: EventFilter): Promise<SQL> {
  const { connectionId, type, from, to, q, destinationId, status, eventIds } = filter;
  return and(
    eq(events.teamId, teamId),
    ne(events.kind, "alert"),
    connectionId === undefined ? undefined : eq(events.connectionId, connectionId),
    type === undefined ? undefined : eq(events.type, type),
    from === undefined ? undefined : gte(events.id, firstIdAt("evt", new Date(from))),
    to === undefined ? undefined : lt(events.id, firstIdAt("evt", new Date(to))),
    q === undefined ? undefined : await hasValue(db, teamId, q),
    destinationId || status ? hasDelivery(teamId, filter) : undefined,
    eventIds && inArray(events.id, eventIds),
  )!;
}
