import { randomUUID } from "node:crypto";
import type { Core } from "@/lib/db/core";
import type { AttemptTrigger, DeliveryStatus } from "@/lib/domain/enums";
import { SMALL_BODY_BYTES } from "@/lib/events/cache";
import type { RouteOutput } from "./request";
import type { SealedDestination } from "./unseal-destination";

/** A lease lasts this much longer than its attempt may. */
export const LEASE_MARGIN_SECONDS = 30;

/** Under a rate limit, one claim takes the attempts of this many seconds. */
const RATE_STEP_SECONDS = 0.05;

export interface ClaimedDestination extends SealedDestination {
  retrySchedule: number[];
  ordered: boolean;
  probing: boolean;
  /** Another success would tell nothing new about it. */
  knownHealthy: boolean;
}

/** One leased delivery. */
export interface DeliveryJob extends RouteOutput {
  destination: ClaimedDestination;
  deliveryId: string;
  /** Null, like its status, when the event has been erased. */
  eventId: string | null;
  alert: boolean | null;
  lease: string;
  /** By `performance.now()`, and no later than the lease's start. */
  leasedAt: number;
  trigger: AttemptTrigger;
  /** It serves one of the resends that people asked for. */
  resend: boolean;
  /** False for a probe that comes ahead of its delivery's schedule. */
  due: boolean;
  replayId: string | null;
  status: DeliveryStatus | null;
  attemptCount: number;
  failures: number;
  createdMs: number;
  /** Of the event's body. */
  size: number;
}

export interface Claim {
  destinationId: string;
  teamId: string;
  jobs: DeliveryJob[];
  /** A limit cut the claim short, so more may be due. */
  limited: boolean;
  /** When that limit is the rate, or another claim: how long until it lifts. */
  waitMs: number | null;
}

export interface ClaimRequest {
  /** The most deliveries and bytes of large bodies to take for each. `assured` bytes may pass the total. */
  destinations: { id: string; room: number; bytes: number; assured?: number }[];
  /** The most bytes of large bodies in all. */
  bytes: number;
  /** Deliveries that have succeeded and are not yet recorded, and so no longer count towards concurrency. */
  finished?: string[];
  /** The claim is a listener's own. No engine sends to one. */
  listening?: boolean;
}

type Row = Omit<DeliveryJob, "destination" | "lease" | "leasedAt" | "trigger"> & {
  destinationId: string;
  /** On the first row. */
  heads: (Omit<Claim, "jobs"> & { destination: ClaimedDestination | null })[] | null;
};

/**
 * Leases what is due, within each destination's status, concurrency, order and rate. It is the only way to an attempt,
 * so those limits hold under any engine and any number of processes. A destination that cannot send is left out.
 */
export async function claim({ sql }: Pick<Core, "sql">, want: ClaimRequest): Promise<Claim[]> {
  const [lease, leasedAt] = [randomUUID().slice(-12), performance.now()];
  // `allowed` counts from a snapshot, so `locked` keeps only the destinations that no other claim has touched since.
  // The commit does not wait for the disk: a lease that a crash loses only makes its delivery due again.
  const rows = await sql<Row[]>`
    with allowed as materialized (
      select d.id, d.team_id, d.claims, d.status, d.ordered, d.timeout_seconds, d.rate_free_at, w.bytes, w.assured,
        d.status = 'suspended' as probing,
        case when d.rate_free_at > now() then 0 else greatest(0, least(
          w.room,
          case when d.ordered or d.status = 'suspended' then 1 - busy.leased else d.max_concurrency - busy.sending end,
          1 + floor(${RATE_STEP_SECONDS}::float8 * d.rate_count / d.rate_seconds)::int)) end as n
      from json_to_recordset(${JSON.stringify(want.destinations)}::text::json) as w(id text, room int, bytes int, assured int)
      join destinations d on d.id = w.id
      cross join lateral (
        select count(*)::int as leased,
          count(*) filter (where delivery_id not in (select json_array_elements_text(${JSON.stringify(want.finished ?? [])}::text::json)))::int as sending
        from (select delivery_id, due_at from delivery_queue where destination_id = d.id and lease is not null offset 0) q
        where due_at > now()
      ) busy
      where d.deleted_at is null and d.confirmation_hash is null and (d.type = 'listener') = ${want.listening ?? false}
        and (d.status = 'active' or d.status = 'suspended' and d.probe_at <= now())
        and (select deleted_at from teams where id = d.team_id) is null
    ), locked as materialized (
      select a.* from allowed a join destinations d on d.id = a.id
      where a.n > 0 and d.claims = a.claims and d.status = a.status and d.deleted_at is null
      for no key update of d skip locked
    ), picked as materialized (
      select q.*, l.id, l.bytes, l.assured, l.timeout_seconds,
        case when q.size > ${SMALL_BODY_BYTES} then q.size else 0 end as large
      from locked l cross join lateral (
        select * from (
          select delivery_id, size, due_at, position from delivery_queue
          where not l.ordered and destination_id = l.id
            and due_at <= case when l.probing then 'infinity' else now() end
          order by due_at, position limit l.n for update skip locked
        ) in_any_order
        union all
        select * from (
          select delivery_id, size, due_at, position from delivery_queue
          where l.ordered and (due_at <= now() or l.probing) and delivery_id = coalesce(
            (select delivery_id from delivery_queue where destination_id = l.id and lease is not null limit 1),
            (select delivery_id from delivery_queue where destination_id = l.id and due_at = 'epoch'
              order by due_at, position limit 1),
            (select delivery_id from delivery_queue where destination_id = l.id order by position limit 1))
          for update skip locked
        ) in_order
      ) q
    ), fitting as (
      select *, sum(large) over (order by due_at, position) as large_in_all from (
        select *, sum(large) over (partition by id order by due_at, position) as large_of_one from picked
      ) p where large = 0 or large_of_one <= bytes
    ), leased as (
      update delivery_queue q
      set lease = ${lease}, due_at = now() + make_interval(secs => f.timeout_seconds + ${LEASE_MARGIN_SECONDS})
      from fitting f where q.delivery_id = f.delivery_id
        and (f.large = 0 or f.large_in_all <= ${want.bytes} or f.large_of_one <= f.assured)
      returning q.delivery_id, q.destination_id, q.size, q.resends, q.replay_id, f.due_at, f.position
    ), counted as (
      update destinations d set claims = claims + 1,
        rate_free_at = now() + make_interval(secs => taken.n * rate_seconds::float8 / rate_count)
      from (select destination_id, count(*) as n from leased group by 1) taken where d.id = taken.destination_id
      returning d.*, taken.n as taken, set_config('synchronous_commit', 'off', true)
    ), heads as (
      select json_build_object(
        'destinationId', a.id, 'teamId', a.team_id,
        'limited', coalesce(c.taken, 0) >= a.n or coalesce(c.taken, 0) < (select count(*) from picked where id = a.id),
        'waitMs', case
          when coalesce(c.rate_free_at, a.rate_free_at) > now()
            then extract(epoch from coalesce(c.rate_free_at, a.rate_free_at) - now()) * 1000
          when a.n > 0 and a.id not in (select id from locked) then 5 end,
        'destination', case when c.id is not null then json_build_object(
          'id', c.id, 'teamId', c.team_id, 'type', c.type, 'target', c.target, 'sealedConfig', c.sealed_config,
          'sealedSecret', c.sealed_secret, 'sealedPreviousSecret', c.sealed_previous_secret,
          'previousSecretExpiresAt', c.previous_secret_expires_at, 'timeoutSeconds', c.timeout_seconds,
          'retrySchedule', c.retry_schedule, 'ordered', c.ordered, 'probing', a.probing,
          'knownHealthy', not a.probing and c.consecutive_failures = 0
            and c.last_success_at > now() - interval '5 seconds') end) as head
      from allowed a left join counted c on c.id = a.id
    )
    select case when row_number() over () = 1 then (select json_agg(head) from heads) end as heads,
      l.destination_id as "destinationId", l.delivery_id as "deliveryId", l.size,
      l.resends > 0 as resend, l.due_at <= now() as due, l.replay_id as "replayId",
      v.status, v.attempt_count as "attemptCount", v.failures, date_part('epoch', v.created_at) * 1000 as "createdMs",
      v.event_id as "eventId", r.format, r.transform,
      case when v.route_id is null then (select kind = 'alert' from events where id = v.event_id) end as alert
    from (select) at_least_one_row
    left join (select * from leased order by due_at, position) l on true
    left join deliveries v on v.id = l.delivery_id
    left join routes r on r.id = v.route_id`;

  const claims = new Map(rows[0]!.heads?.map((head) => [head.destinationId, { ...head, jobs: [] as DeliveryJob[] }]));
  for (const row of rows) {
    const { destination, jobs } = claims.get(row.destinationId) ?? {};
    if (!destination) continue;
    const trigger: AttemptTrigger = destination.probing ? "probe" : row.resend ? "resend" : "schedule";
    jobs!.push(Object.assign(row, { destination, lease, leasedAt, trigger }));
  }
  return [...claims.values()];
}
