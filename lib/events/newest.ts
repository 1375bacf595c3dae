import { and, eq, lt, sql, type SQL } from "drizzle-orm";
import { textArray } from "@/lib/db/run";
import { deliveries, destinations, events } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import { DELIVERY_STATUSES, type EventFilter } from "@/lib/domain/enums";
import { candidateTypes, eventConditions, inPeriod, typeMatches } from "./filter";

interface PageBounds {
  /** Only events with a lower id are returned. */
  before?: string;
  limit: number;
}

const isSet = (value: unknown) => value !== undefined;

/**
 * Reads from the index of deliveries, once for each status. Reading from the events would pass every newer one that has
 * no such delivery, such as a whole backlog.
 */
function byDeliveries(teamId: string, filter: EventFilter, { before, limit }: PageBounds): SQL {
  const { destinationId, status } = filter;
  const matches = and(
    destinationId ? eq(deliveries.destinationId, destinationId) : eq(deliveries.teamId, teamId),
    inPeriod(deliveries.eventId, filter),
    before === undefined ? undefined : lt(deliveries.eventId, before),
  );
  return sql`
    select distinct found.id from unnest(${textArray(status ? [status] : DELIVERY_STATUSES)}) as wanted (status)
    cross join lateral (
      select id from (
        select distinct event_id as id from ${deliveries} where ${matches} and deliveries.status = wanted.status
        order by event_id desc offset 0
      ) delivered
      where (select kind from ${events} where events.id = delivered.id) <> 'alert' limit ${limit}
    ) found`;
}

async function newestIds(db: TeamDb, filter: EventFilter, bounds: PageBounds): Promise<SQL> {
  const { unscoped, teamId } = db;
  const { from, to, destinationId, status, routed, type, ...others } = filter;
  const byDelivery = isSet(destinationId) || isSet(status) || routed === true;
  const hasOthers = Object.values(others).some(isSet) || routed === false;
  if (byDelivery && !hasOthers && !isSet(type)) return byDeliveries(teamId, filter, bounds);

  const newest = async (given: EventFilter, also?: SQL) => sql`
    select id from ${events}
    where ${and(await eventConditions(unscoped, teamId, given), also, bounds.before ? lt(events.id, bounds.before) : undefined)}
    order by id desc limit ${bounds.limit}`;
  const types = type?.includes("*") && !byDelivery && !hasOthers && (await candidateTypes(unscoped, teamId, type));
  if (!type || !types) return newest(filter);
  // The index by type is in the order of ids only within one type, so it is read once for each.
  return sql`
    select found.id from unnest(${textArray(types)}) as wanted (type)
    cross join lateral (${await newest({ from, to }, sql`${events.type} = wanted.type`)}) found
    where ${typeMatches(sql`wanted.type`, type)}`;
}

/** Returns the ids of the team's newest events that match a filter, newest first. */
export async function newestEventIds(db: TeamDb, filter: EventFilter, bounds: PageBounds): Promise<string[]> {
  const { destinationId } = filter;
  if (destinationId && !(await db.find(destinations, eq(destinations.id, destinationId)))) return [];
  const rows = await db.unscoped.execute<{ id: string }>(
    sql`select id from (${await newestIds(db, filter, bounds)}) newest order by id desc limit ${bounds.limit}`,
  );
  return rows.map(({ id }) => id);
}
