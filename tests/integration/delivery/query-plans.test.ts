import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { MIB } from "@/lib/base/limits";
import { openPools, type Sql } from "@/lib/db/client";
import { connect } from "@/lib/db/connect";
import { attempt } from "@/lib/delivery/attempt";
import { claim } from "@/lib/delivery/claim";
import { dueDestinations } from "@/lib/delivery/due";
import { createRecorder } from "@/lib/delivery/record";
import { recordOutcomes } from "@/lib/delivery/record-outcomes";
import { deriveStep } from "@/lib/derive/step";
import { createEventCache } from "@/lib/events/cache";
import { orderGroupOf } from "@/lib/rules/order-key";
import { createDatabase } from "@/tests/support/database";
import { eventView } from "@/tests/support/event-view";
import { send, startHub, type TestHub } from "@/tests/support/hub";

// The statements that run for every event must cost the same however large the history and the backlog are.
// The hub runs here on one connection with PostgreSQL's `auto_explain` module, which reports the plan that each
// statement really used, with the number of rows that each step read.

/** The rows that each destination has waiting. The history tables hold as many. */
const BACKLOG = 5000;
const MAX_ROWS_READ = 200;

/** One derive step takes at most 2,000 rows from its queue, and reads each of them twice. */
const MAX_ROWS_READ_BY_DERIVE = 4000;

interface PlanNode {
  "Node Type": string;
  "Relation Name"?: string;
  "Actual Rows": number;
  "Actual Loops": number;
  "Rows Removed by Filter"?: number;
  Plans?: PlanNode[];
}

interface Explained {
  "Query Text": string;
  Plan: PlanNode;
}

let t: TestHub;
let sql: Sql;
let database: Awaited<ReturnType<typeof createDatabase>>;
let team: Awaited<ReturnType<TestHub["team"]>>;
let pipes: Awaited<ReturnType<typeof team.pipe>>[];
let explained: Explained[] = [];

/** Opens one connection that has the settings of the hub's per-event pool, and collects the plans of its statements. */
async function connectWithAutoExplain(url: string): Promise<Sql> {
  const pools = openPools(url);
  const settings = await pools.sql`select name, setting from pg_settings where source = 'client'`.values();
  await pools.close();
  return connect(url, {
    max: 1,
    connection: {
      ...Object.fromEntries(settings),
      session_preload_libraries: "auto_explain",
      "auto_explain.log_min_duration": "0",
      "auto_explain.log_analyze": "on",
      "auto_explain.log_nested_statements": "on",
      "auto_explain.log_timing": "off",
      "auto_explain.log_format": "json",
      "auto_explain.log_level": "notice",
    },
    onnotice({ message }) {
      if (message.startsWith("duration:")) explained.push(JSON.parse(message.slice(message.indexOf("{"))));
    },
  });
}

async function plansOf(work: () => Promise<unknown>): Promise<Explained[]> {
  explained = [];
  await work();
  return explained.splice(0);
}

const nodesOf = (node: PlanNode): PlanNode[] => [node, ...(node.Plans ?? []).flatMap(nodesOf)];

/** Describes each sequential scan, and each statement that read more than `maxRows` rows from tables. */
function problemsIn(plans: Explained[], maxRows = MAX_ROWS_READ): string[] {
  const problems: string[] = [];
  for (const { Plan, "Query Text": text } of plans) {
    const statement = text.trim().replace(/\s+/g, " ").slice(0, 80);
    let rowsRead = 0;
    for (const node of nodesOf(Plan)) {
      if (!node["Relation Name"] || !node["Node Type"].endsWith("Scan")) continue;
      if (node["Node Type"] === "Seq Scan") problems.push(`Sequential scan of ${node["Relation Name"]}: ${statement}`);
      rowsRead += (node["Actual Rows"] + (node["Rows Removed by Filter"] ?? 0)) * node["Actual Loops"];
    }
    if (rowsRead > maxRows) problems.push(`Read ${Math.round(rowsRead)} rows: ${statement}`);
  }
  return problems;
}

const destinationIds = () => pipes.map(({ destination }) => destination.id);

async function receive(): Promise<void> {
  for (const { connection } of pipes) expect((await send(connection)).json.duplicate).toBeFalsy();
}

async function receiveDuplicate(): Promise<void> {
  await send(pipes[0].connection, { n: 1 }, { id: "same" });
  expect((await send(pipes[0].connection, { n: 1 }, { id: "same" })).json.duplicate).toBe(true);
}

async function findDue(): Promise<void> {
  expect(await dueDestinations(t.hub, Infinity)).toHaveLength(pipes.length);
  expect(await dueDestinations(t.hub, Infinity, destinationIds())).toHaveLength(pipes.length);
}

async function deliver(): Promise<void> {
  const destinations = destinationIds().map((id) => ({ id, maxJobs: 5, bytes: MIB }));
  const claims = await claim(t.hub, { destinations, bytes: MIB });
  expect(claims.map(({ jobs }) => jobs.length > 0)).toEqual(pipes.map(() => true));
  t.hub.eventCache.clear();
  const record = createRecorder(t.hub);
  await Promise.all(claims.flatMap(({ jobs }) => jobs).map(async (job) => record(await attempt(t.hub, job))));
}

/** Takes the rare branches of recording: an event that was erased, and an outcome whose lease is no longer held. */
async function recordUnusualOutcomes(): Promise<void> {
  const [{ jobs }] = await claim(t.hub, {
    destinations: [{ id: destinationIds()[0], maxJobs: 2, bytes: MIB }],
    bytes: MIB,
  });
  await sql`delete from events where id = ${jobs[0].eventId}`;
  await sql`delete from deliveries where id = ${jobs[0].deliveryId}`;
  await sql`delete from events where id = ${jobs[1].eventId}`;
  await recordOutcomes(
    sql,
    jobs.map((job) => ({ job, result: "not_needed" })),
  );
  const late = { startedAt: new Date(), durationMs: 1, succeeded: true };
  await recordOutcomes(sql, [{ job: jobs[1], result: "succeeded", attempt: late }]);
}

/**
 * Gives each destination `BACKLOG` due deliveries, each with its own event and an earlier attempt.
 * Under an order key they all have the key of the events that `receive` sends.
 */
async function addBacklog(): Promise<void> {
  for (const { connection, destination, route } of pipes) {
    const ids = () => sql`(select ${destination.id} || n as id from generate_series(1, ${BACKLOG}) n) ids`;
    await sql`
      insert into events (id, team_id, connection_id, provider, kind, type, received_at, path, headers, hidden_headers,
        recovered, repeat_key, size, stored_bytes, body)
      select id, ${team.id}, ${connection.id}, 'github', 'webhook', 'push', now(), '', '{}', '[]',
        false, gen_random_uuid(), 2, 2, '{}' from ${ids()}`;
    await sql`insert into event_terms (event_id, terms, capped) select id, '{}', false from ${ids()}`;
    await sql`
      insert into deliveries (id, team_id, event_id, destination_id, route_id, status, attempt_count)
      select id, ${team.id}, id, ${destination.id}, ${route.id}, 'retrying', 1 from ${ids()}`;
    await sql`
      insert into attempts (delivery_id, number, team_id, trigger, started_at, duration_ms, succeeded)
      select id, 1, ${team.id}, 'schedule', now(), 1, false from ${ids()}`;
    await sql`
      insert into delivery_queue (delivery_id, team_id, destination_id, size, order_key)
      select id, ${team.id}, ${destination.id}, 2, ${orderGroupOf(route, eventView({ body: '{"ok":true}' })) ?? null}
      from ${ids()}`;
  }
}

beforeAll(async () => {
  database = await createDatabase();
  sql = await connectWithAutoExplain(database.url);
  const overrides = { sql, eventCache: createEventCache(sql) };
  t = await startHub({ DATABASE_URL: database.url }, { started: false, overrides });
  // Autovacuum would update the statistics, and so replace the plans, at a time that the tests do not control.
  for (const table of ["events", "event_terms", "deliveries", "attempts", "delivery_queue", "derive_queue"]) {
    await sql`alter table ${sql(table)} set (autovacuum_enabled = false)`;
  }
  team = await t.team();
  pipes = [
    await team.pipe({ respond: ({ n }) => (n % 2 ? 200 : 500) }),
    await team.pipe({ destination: { ordered: true } }),
    await team.pipe({ route: { orderKey: "ok" } }),
  ];
  // As on a new installation, the statements are prepared while the tables are nearly empty.
  for (const step of [receive, receiveDuplicate, findDue, deliver]) await step();
  await deriveStep(t.hub);
  await sql`set auto_explain.log_min_duration = -1`;
  await addBacklog();
  await sql`set auto_explain.log_min_duration = 0`;
});

afterAll(async () => {
  await t?.stop();
  await sql?.end();
  await database?.drop();
});

describe.each([
  ["with the plans that were made for empty tables", false],
  ["with new plans after ANALYZE", true],
])("%s", (_when, analyze) => {
  beforeAll(async () => {
    if (analyze) await sql`analyze`;
  });

  test.each([
    ["storing an event", receive, ["insert into events", "FOR KEY SHARE"]],
    ["counting a duplicate", receiveDuplicate, ["where repeat_key =", "update events"]],
    ["finding the due destinations", findDue, ["with recursive"]],
    [
      "claiming and recording",
      deliver,
      ["skip locked", "from events e", "insert into attempts", "blocked_due_at = NULL"],
    ],
    ["recording after an erasure or a lost lease", recordUnusualOutcomes, ["insert into attempts"]],
  ])("%s does not read the backlog", async (_name, work, expectedStatements) => {
    const plans = await plansOf(work);
    for (const part of expectedStatements) expect(plans.map((plan) => plan["Query Text"]).join()).toContain(part);
    expect(problemsIn(plans)).toEqual([]);
  });

  test("deriving does not read the history", async () => {
    await receive();
    t.hub.eventCache.clear();
    const plans = await plansOf(() => deriveStep(t.hub));
    expect(plans.map((plan) => plan["Query Text"]).join()).toContain("insert into event_terms");
    expect(problemsIn(plans)).toEqual([]);
  });

  test("deriving reads only one step's worth of its own backlog", async () => {
    await sql`insert into derive_queue (tallies) select '[]' from generate_series(1, ${2 * BACKLOG})`;
    const plans = await plansOf(async () => expect(await deriveStep(t.hub)).toBe(true));
    await sql`delete from derive_queue`;
    expect(problemsIn(plans, MAX_ROWS_READ_BY_DERIVE)).toEqual([]);
  });
});

describe("the check itself", () => {
  test("reports a sequential scan", async () => {
    const plans = await plansOf(() => sql`select body from events where caller_address is null limit 1`);
    expect(problemsIn(plans)).toEqual([expect.stringContaining("Sequential scan of events")]);
  });

  test("reports that the claim reads the backlog when an index that it needs is missing", async () => {
    await sql`drop index delivery_queue_leased_index`;
    const plans = await plansOf(deliver);
    expect(problemsIn(plans)).toContainEqual(expect.stringMatching(/^Read \d+ rows: with allowed/));
  });
});
