import { sql } from "drizzle-orm";
import { beforeAll, expect, test } from "vitest";
import { firstIdAt } from "@/lib/base/ids";
import { Payload } from "@/lib/base/payload";
import { TeamDb } from "@/lib/db/team-db";
import { indexEvent, insertEventTerms } from "@/lib/derive/search-index";
import { eraseIfPrunable, newScan, nextPrunable, noQueuedDelivery, PRUNE_STEP } from "@/lib/maintenance/prune";
import { listDeliveries } from "@/lib/services/deliveries/read";
import { listEvents } from "@/lib/services/events/read";
import { useHub } from "@/tests/support/hub";
import { range } from "@/tests/support/scenarios";

// A list must read about as many rows as it shows, however many others are stored. The history here has what each filter
// looks for among its oldest events, behind a backlog of newer ones.

const t = useHub({}, { started: false });

const EVENTS = 20_000;
const LIMIT = 10;
const MAX_ROWS_READ = 600;

let team;
let pipe;

const START = Date.now() - EVENTS * 1000;
const idOf = (n: number) => firstIdAt("evt", new Date(START + n * 1000)).padEnd(30, "0");

function eventAt(n: number) {
  const status = n < 20 ? null : n < 40 ? "failed" : n < 60 ? "succeeded" : n < 6000 ? "retrying" : "pending";
  const code = { failed: 404, succeeded: 200, retrying: 503 }[status];
  return { id: idOf(n), type: n < 30 ? `orders/${n % 3}` : "push", status, code };
}

beforeAll(async () => {
  team = await t.team();
  pipe = await team.pipe();
  const { sql } = t.hub;
  const all = range(EVENTS).map(eventAt);
  await sql`
    with given as (
      select * from json_to_recordset(${JSON.stringify(all)}::text::json) as (id text, type text, status text, code int)
    ), stored as (
      insert into events (id, team_id, connection_id, provider, kind, type, received_at, path, headers, hidden_headers,
        recovered, size, stored_bytes, body)
      select id, ${team.id}, ${pipe.connection.id}, 'github', 'webhook', type, now(), '', '{}', '[]', false, 2, 2, '{}' from given
    ), delivered as (
      insert into deliveries (id, team_id, event_id, destination_id, status, attempt_count)
      select 'dlv' || substr(id, 4), ${team.id}, id, ${pipe.destination.id}, status, (code is not null)::int
      from given where status is not null
    )
    insert into attempts (delivery_id, number, team_id, trigger, started_at, duration_ms, succeeded, status_code)
    select 'dlv' || substr(id, 4), 1, ${team.id}, 'schedule', now(), 1, code = 200, code from given where code is not null`;
  const entries = all.map(({ id, status }, n) => {
    const payload = new Payload(Buffer.from(JSON.stringify({ order: `ORD-${n}`, shop: "Acme Ltd" })));
    return indexEvent({ id, teamId: team.id, path: "", routed: status !== null }, payload);
  });
  await insertEventTerms(sql, entries);
  await t.hub.db.execute("vacuum analyze");
}, 120_000);

/** Runs `work` in a transaction, and counts the rows that it read from tables by scanning them, and from indexes. */
function measured(work) {
  return t.hub.db.transaction(async (tx) => {
    const read = async () => {
      const [{ rows }] = await tx.execute(sql`
        select sum(pg_stat_get_xact_tuples_returned(oid))::int as rows from pg_class
        where relnamespace = current_schema()::regnamespace`);
      return rows;
    };
    const before = await read();
    const result = await work({ ...team.context, db: new TeamDb(tx, team.id) });
    return { result, rowsRead: (await read()) - before };
  });
}

test.each([
  [{}, LIMIT],
  [{ status: "succeeded" }, LIMIT],
  [{ status: "failed", destinationId: true }, LIMIT],
  [{ status: "pending" }, LIMIT],
  [{ status: "cancelled" }, 0],
  [{ destinationId: true }, LIMIT],
  [{ type: "orders/1" }, LIMIT],
  [{ type: "orders*" }, LIMIT],
  [{ type: "*/2" }, LIMIT],
  [{ routed: true }, LIMIT],
  // This reads the team's newest 1,000 events too, with their deliveries.
  [{ routed: false }, LIMIT, 4000],
  [{ responseStatus: "404" }, LIMIT],
  // This reads 5,000 entries to learn that the status is common.
  [{ responseStatus: "5xx" }, LIMIT, 5000],
  [{ responseStatus: "200" }, LIMIT],
  [{ responseStatus: "none" }, 0],
  [{ q: "ORD-7" }, 1],
  [{ search: "7" }, 1],
  [{ search: "ord 7" }, 1],
  [{ search: "acme ltd" }, LIMIT],
  [{ search: "nowhere" }, 0],
  [{ search: "45", status: "succeeded" }, 1],
])("the events with %j are found by index", async (given, count, allowance = 0) => {
  const filter = { ...given, ...(given.destinationId && { destinationId: pipe.destination.id }), limit: LIMIT };
  const { result, rowsRead } = await measured((context) => listEvents(context, filter));
  expect(result.data).toHaveLength(count);
  expect(rowsRead).toBeLessThan(MAX_ROWS_READ + allowance);
});

test.each([{}, { status: "succeeded" }, { destinationId: true }, { destinationId: true, status: "succeeded" }])(
  "the deliveries with %j are found by index",
  async (given) => {
    const filter = { ...given, ...(given.destinationId && { destinationId: pipe.destination.id }), limit: LIMIT };
    const { result, rowsRead } = await measured((context) => listDeliveries(context, filter));
    expect(result.data).toHaveLength(LIMIT);
    expect(rowsRead).toBeLessThan(MAX_ROWS_READ);
  },
);

test("the count itself sees a scan", async () => {
  const { rowsRead } = await measured(({ db }) => db.unscoped.execute(sql`select from events where size = 3`));
  expect(rowsRead).toBeGreaterThanOrEqual(EVENTS);
});

test("a step of pruning reads only its own events", async () => {
  const { result, rowsRead } = await measured(async ({ db }) => {
    const { ids } = await nextPrunable(db, newScan(), noQueuedDelivery());
    return eraseIfPrunable(db, ids.slice(0, 100), noQueuedDelivery());
  });
  expect(result).toBe(100);
  expect(rowsRead).toBeLessThan(6 * PRUNE_STEP);
});
