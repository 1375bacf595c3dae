import { STATUS_CODES } from "node:http";
import { sql } from "drizzle-orm";
import { truncate } from "@/lib/base/text";
import { jsonOf, runOn } from "@/lib/db/run";
import type { TeamDb } from "@/lib/db/team-db";
import { adviceFor } from "@/lib/domain/response-advice";
import { NOT_AN_ALERT } from "@/lib/events/alert-events";
import type { TeamContext } from "../context";
import { maskAttempt } from "../masked-urls";
import type { FailureGroup } from "./view";

/**
 * How many deliveries one call reads, so that its cost does not grow with a backlog. The destinations share `total`,
 * and those that failed most recently are taken first.
 */
const LIMITS = { total: 10_000, each: 5000, lists: 200 };
const DETAIL_LENGTH = 300;

/** A destination's deliveries in one status, which an index holds in order. */
interface List {
  id: string;
  name: string;
  status: "retrying" | "failed";
}

interface Row {
  destination_id: string;
  name: string;
  status_code: number | null;
  /** Set when the attempts failed in this route's transform. */
  route_id: string | null;
  count: number;
  failed: number;
  more: boolean;
  since_ms: number;
  last_ms: number;
  event_id: string;
  error: string | null;
  target: string | null;
  response_body: string | null;
}

const findLists = (db: TeamDb, destinationId: string | undefined) =>
  runOn(db.unscoped)<List>(sql`
    select d.id, d.name, wanted.status from destinations d
    cross join (values ('retrying'), ('failed')) as wanted (status)
    cross join lateral (select from deliveries where destination_id = d.id and status = wanted.status
      order by event_id desc limit 1) found
    where d.team_id = ${db.teamId} and d.deleted_at is null
      and ${destinationId === undefined ? sql`d.type <> 'listener'` : sql`d.id = ${destinationId}`}
    order by d.last_failure_at desc nulls last, d.id limit ${LIMITS.lists}`);

/**
 * Groups the newest deliveries of each list by how their last attempt failed: by the status of the response, by the
 * route whose transform failed, or else by the error without its numbers. One more than `cap` is read from each list,
 * which shows whether counting stopped early.
 */
const readGroups = (db: TeamDb, lists: List[], cap: number) =>
  runOn(db.unscoped)<Row>(sql`
    with found as (
      select list.id as destination_id, list.name, delivery.*, attempt.*,
        count(*) over whole > ${cap} as more, row_number() over (whole order by event_id desc) as place
      from json_to_recordset(${jsonOf(lists)}) as list (id text, name text, status text)
      cross join lateral (
        select id, event_id, route_id, status, created_at from deliveries
        where destination_id = list.id and status = list.status and ${NOT_AN_ALERT}
        order by event_id desc limit ${cap + 1}) delivery
      cross join lateral (
        select number, status_code, started_at, case when status_code is null then error end as error from attempts
        where delivery_id = delivery.id order by number desc limit 1) attempt
      window whole as (partition by list.id, list.status)
    ), keyed as (
      select *, case when error like 'The transform%' then route_id end as transform_id from found where place <= ${cap}
    ), groups as (
      select destination_id, name, status_code, transform_id as route_id, count(*)::int as count, bool_or(more) as more,
        count(*) filter (where status = 'failed')::int as failed,
        1000 * date_part('epoch', min(created_at)) as since_ms, 1000 * date_part('epoch', max(started_at)) as last_ms,
        (array_agg(id order by started_at desc, id desc))[1] as sample_id
      from keyed
      group by destination_id, name, status_code, transform_id,
        case when transform_id is null then left(translate(error, '0123456789', ''), 80) end
    )
    select groups.*, (select event_id from deliveries where id = sample_id) as event_id, sample.*
    from groups cross join lateral (
      select error, target, response_body from attempts where delivery_id = sample_id order by number desc limit 1) sample
    order by destination_id, sample_id`);

function fixOf(base: string, row: Row): FailureGroup["fix"] {
  const { status_code: status, destination_id: id, route_id: routeId } = row;
  if (routeId) {
    const advice = "Try a change on the event that failed, then save it and retry.";
    return { advice, action: "Fix the transform", path: `${base}/routes/${routeId}?eventId=${row.event_id}` };
  }
  const page = `${base}/destinations/${id}`;
  const { advice, inSettings } = adviceFor(status);
  if (inSettings) return { advice, action: "Edit the destination", path: `${page}/edit` };
  return row.failed > 0
    ? { advice, action: "Send what was missed", path: `${page}?action=missed` }
    : { advice, action: "Retry all now", path: `${page}?action=retry` };
}

function causeOf({ status_code: status, route_id: routeId }: Row): Pick<FailureGroup, "kind" | "cause"> {
  if (routeId) return { kind: "transform", cause: "The transform failed" };
  if (status === null) return { kind: "no_response", cause: "No response" };
  return { kind: "response", cause: `${status} ${STATUS_CODES[status] ?? ""}`.trim() };
}

function detailOf({ error, target, response_body: responseBody }: Row, masksUrls: boolean): string | null {
  const attempt = { target, responseBody, responseHeaders: null };
  const text = error ?? (masksUrls ? maskAttempt(attempt) : attempt).responseBody;
  return text && truncate(text, DETAIL_LENGTH);
}

/** Groups the deliveries that are retrying or have failed by destination and cause. */
export async function groupFailedDeliveries(
  { db, masksUrls }: TeamContext,
  destinationId?: string,
): Promise<FailureGroup[]> {
  const lists = await findLists(db, destinationId);
  if (lists.length === 0) return [];
  const rows = await readGroups(db, lists, Math.min(LIMITS.each, Math.floor(LIMITS.total / lists.length)));
  const base = `/t/${db.teamId}`;
  return rows.map((row) => {
    const query = new URLSearchParams({ destinationId: row.destination_id });
    query.set("responseStatus", String(row.status_code ?? "none"));
    if (row.failed === row.count) query.set("status", "failed");
    if (row.failed === 0) query.set("status", "retrying");
    return {
      ...causeOf(row),
      subjectId: row.destination_id,
      subjectName: row.name,
      total: { count: row.count, more: row.more },
      failed: row.failed,
      since: new Date(row.since_ms),
      lastAt: new Date(row.last_ms),
      sample: { id: row.event_id, detail: detailOf(row, masksUrls), path: `${base}/events/${row.event_id}` },
      listPath: `${base}/events?${query}`,
      fix: fixOf(base, row),
    };
  });
}
