import { and, eq, gte, inArray, lt, ne, sql, type SQL } from "drizzle-orm";
import type { PgColumn } from "drizzle-orm/pg-core";
import { firstIdAt } from "@/lib/base/ids";
import type { Executor } from "@/lib/db/client";
import { textArray } from "@/lib/db/run";
import { deliveries, events } from "@/lib/db/schema";
import type { EventFilter } from "@/lib/domain/enums";
import { hasPhrase, hasValue, mayBeNotRouted } from "./search";

/** Up to this many attempts with a response status are fetched at once. With more, events are tested one by one. */
const FEW_ATTEMPTS = 5000;

/** The most different types that a pattern is compared with. With more, it is compared with each event's type. */
const FEW_TYPES = 200;

/**
 * Lists a team's different event types that start with `prefix`, in order. It jumps through the index from each type to
 * the next, where `select distinct` would read every event.
 */
export async function eventTypes(db: Executor, teamId: string, limit: number, prefix = ""): Promise<string[]> {
  const rows = await db.execute<{ type: string }>(sql`
    with recursive types as (
      select min(type) as type from ${events} where team_id = ${teamId} and type >= ${prefix}
      union all
      select (select min(type) from ${events} where team_id = ${teamId} and type > types.type)
      from types where starts_with(types.type, ${prefix})
    )
    select type from types where starts_with(type, ${prefix}) limit ${limit}`);
  return rows.map(({ type }) => type);
}

/** Returns the team's types that a pattern such as `orders*` could match, or undefined if there are too many. */
export async function candidateTypes(db: Executor, teamId: string, pattern: string): Promise<string[] | undefined> {
  const types = await eventTypes(db, teamId, FEW_TYPES + 1, pattern.slice(0, pattern.indexOf("*")));
  return types.length > FEW_TYPES ? undefined : types;
}

/** In a pattern, `*` is any run of characters and nothing else is special. */
export const typeMatches = (type: SQL | PgColumn, pattern: string): SQL =>
  pattern.includes("*")
    ? sql`${type} like ${pattern.replace(/[\\%_]/g, "\\$&").replace(/\*+/g, "%")}`
    : sql`${type} = ${pattern}`;

/** The conditions of `from` and `to`, on a column of event ids. */
export const inPeriod = (eventId: PgColumn, { from, to }: EventFilter): SQL | undefined =>
  and(
    from === undefined ? undefined : gte(eventId, firstIdAt("evt", new Date(from))),
    to === undefined ? undefined : lt(eventId, firstIdAt("evt", new Date(to))),
  );

/** The conditions that a filter puts on one delivery, apart from its responses. */
const deliveryMatches = (teamId: string, { destinationId, status }: EventFilter) =>
  and(
    eq(deliveries.teamId, teamId),
    destinationId ? eq(deliveries.destinationId, destinationId) : undefined,
    status && eq(deliveries.status, status),
  );

/** The condition on `attempts` for a status such as `503`, a class such as `5xx`, or `none` for no response. */
function responseIs(wanted: string): SQL {
  if (wanted === "none") return sql`not succeeded and status_code is null`;
  const [lowest, highest] = [wanted.replace("xx", "00"), wanted.replace("xx", "99")].map(Number);
  return sql`status_code between ${lowest}::int and ${highest}::int`;
}

/**
 * Builds the condition for `responseStatus`. All responses but 200 are indexed, so that a rare one is found without
 * reading the events. For a common one, reading starts at the newest delivery that got it: no event is newer than its
 * delivery.
 */
async function gotResponse(db: Executor, teamId: string, filter: EventFilter, wanted: string): Promise<SQL> {
  const isSuccess = wanted.startsWith("2");
  const matches = and(deliveryMatches(teamId, filter), isSuccess ? eq(deliveries.status, "succeeded") : undefined);
  const testEachEvent = sql`exists (
    select from ${deliveries} where event_id = ${events.id} and (${matches}) is true
      and exists (select from attempts where delivery_id = deliveries.id and ${responseIs(wanted)} offset 0) offset 0)`;
  if (wanted === "200" || wanted === "2xx")
    return sql`${events.id} <= (select max(event_id) from ${deliveries} where ${matches}) and ${testEachEvent}`;
  const indexed = sql`team_id = ${teamId} and status_code is distinct from 200`;
  const found = await db.execute<{ id: string }>(sql`
    select delivery_id as id from attempts where ${indexed} and ${responseIs(wanted)}
    order by status_code, delivery_id limit ${FEW_ATTEMPTS + 1}`);
  if (found.length <= FEW_ATTEMPTS) {
    const ids = textArray(found.map(({ id }) => id));
    return sql`${events.id} = any(array(select event_id from ${deliveries} where id = any(${ids}) and (${matches}) is true))`;
  }
  const newestOf = (status: SQL) =>
    sql`select delivery_id from attempts where ${indexed} and ${status} order by status_code desc, delivery_id desc limit 1`;
  const newest =
    wanted === "none"
      ? newestOf(responseIs(wanted))
      : sql`select max((${newestOf(sql`status_code = code`)}))
          from generate_series(100, 999) as code, lateral (select code as status_code) listed where ${responseIs(wanted)}`;
  // The first 8 digits of an id's time are its second, and `~` sorts after every digit.
  return sql`${events.id} < 'evt_' || substr((${newest}), 5, 8) || '~' and ${testEachEvent}`;
}

async function deliveryCondition(db: Executor, teamId: string, filter: EventFilter): Promise<SQL | undefined> {
  if (filter.responseStatus !== undefined) return gotResponse(db, teamId, filter, filter.responseStatus);
  if (!filter.destinationId && !filter.status && filter.routed !== true) return undefined;
  return sql`${events.id} in (select ${deliveries.eventId} from ${deliveries} where ${deliveryMatches(teamId, filter)})`;
}

const NO_DELIVERY = sql`not exists (select from ${deliveries} where event_id = ${events.id} offset 0)`;

/**
 * Builds the SQL condition for the team's events that match a filter. Alerts are stored as events, and are left out.
 */
export async function eventConditions(db: Executor, teamId: string, filter: EventFilter): Promise<SQL> {
  const { connectionId, type, q, search, routed, mode, eventIds } = filter;
  return and(
    eq(events.teamId, teamId),
    ne(events.kind, "alert"),
    connectionId === undefined ? undefined : eq(events.connectionId, connectionId),
    type === undefined ? undefined : typeMatches(events.type, type),
    mode && (mode === "test" ? sql`${events.testMode}` : sql`not ${events.testMode}`),
    inPeriod(events.id, filter),
    q === undefined ? undefined : await hasValue(db, teamId, q),
    search === undefined ? undefined : await hasPhrase(db, teamId, search),
    await deliveryCondition(db, teamId, filter),
    routed === false ? and(await mayBeNotRouted(db, teamId), NO_DELIVERY) : undefined,
    eventIds && inArray(events.id, eventIds),
  )!;
}
