import { expect, test } from "vitest";
import { DAY, later } from "@/lib/base/clock";
import { indexRequests } from "@/lib/derive/search-index";
import { MAX_STORED_BYTES, MAX_STORED_REQUESTS } from "@/lib/ingest/limits";
import { pruneExpired } from "@/lib/maintenance/expired";
import { useConnections } from "@/tests/support/connections";
import { request, send } from "@/tests/support/hub";
import { until } from "@/tests/support/until";
import { fromEasyPost, post } from "@/tests/support/vendors";

const { t, connect, multiply } = useConnections({ started: false });

const mistyped = () => connect({ provider: "github", secret: "mistyped" });
const from = (address: string) => ({ "x-forwarded-for": address });

const bodiesOf = async ({ id }) =>
  (await t.hub.sql`select body from rejections where connection_id = ${id} order by id`).map(({ body }) =>
    String(body),
  );

/** Makes a stored rejection count as this share of the byte limit. */
const inflate = ({ id }, body: string, share: number) => t.hub.sql`
  update rejections set size = ${Math.floor(MAX_STORED_BYTES * share)} where connection_id = ${id} and body = ${Buffer.from(body)}`;

test("when bytes are short, junk goes first, however small, and then the largest", async () => {
  const connection = await mistyped();
  for (const body of ["oldest", "large", "larger"]) await send(connection, body);
  await request(connection.url, { body: "unsigned" });
  await send(connection, "malformed", { headers: { "x-hub-signature-256": "sha256=abcd" } });
  await inflate(connection, "large", 0.4);
  await inflate(connection, "larger", 0.5);
  await inflate(connection, "unsigned", 0.15);
  await inflate(connection, "malformed", 0.15);
  await send(connection, "newer");
  expect(await bodiesOf(connection)).toEqual(["oldest", "large", "larger", "newer"]);
  await inflate(connection, "larger", 0.7);
  await send(connection, "newest");
  expect(await bodiesOf(connection)).toEqual(["oldest", "large", "newer", "newest"]);
});

test("eviction waits for a row that is being indexed, and skips one that is being recovered", async () => {
  const connection = await mistyped();
  for (const body of ["indexed", "recovered"]) await send(connection, body);
  for (const body of ["indexed", "recovered"]) await inflate(connection, body, 1);
  const [indexed, recovered] = await t.hub
    .sql`select id from rejections where connection_id = ${connection.id} order by id`;
  await t.hub.sql.begin(async (recovering) => {
    await recovering`select from rejections where id = ${recovered.id} for update`;
    let sending;
    await t.hub.sql.begin(async (indexing) => {
      await indexRequests(indexing, "rejections", [indexed.id]);
      sending = send(connection, "newest");
      await until("eviction to wait", async () => {
        return (
          (await indexing`select from pg_locks where not granted and pg_backend_pid() = any(pg_blocking_pids(pid))`)
            .length > 0
        );
      });
    });
    expect((await sending).status).toBe(401);
  });
  expect(await bodiesOf(connection)).toEqual(["recovered", "newest"]);
});

test("at the byte limit, rejections are evicted, but never one that got a 200", async () => {
  const connection = await connect();
  await post(connection.url, fromEasyPost("right"));
  await connection.patch({ secret: "wrong" });
  await post(connection.url, fromEasyPost("forged"));
  await t.hub.sql`update rejections set size = ${MAX_STORED_BYTES} where connection_id = ${connection.id}`;
  await post(connection.url, fromEasyPost("forged"));
  const [newest, ...others] = await connection.rejections();
  expect(newest.size).toBeLessThan(MAX_STORED_BYTES);
  expect(others).toMatchObject([{ wasHeld: true }]);
});

test("when the count is short, junk goes first, and then the oldest of the address that has the most", async () => {
  const connection = await mistyped();
  await send(connection, "forged", { secret: "forged", headers: from("203.0.113.9") });
  await multiply(connection.id, MAX_STORED_REQUESTS - 3);
  await send(connection, "genuine", { headers: from("198.51.100.1") });
  // The genuine one becomes the oldest of all.
  await t.hub.sql`
    with moved as (delete from rejections where body = 'genuine' returning rejections as r)
    insert into rejections select (json_populate_record(r, json_build_object('id', 'rej_' || repeat('0', 26)))).* from moved`;
  await request(connection.url, { body: "junk", headers: from("192.0.2.1") });
  await send(connection, "forged", { secret: "forged", headers: from("203.0.113.9") });
  expect(new Set(await bodiesOf(connection))).toEqual(new Set(["genuine", "forged"]));
  await send(connection, "last", { secret: "forged", headers: from("203.0.113.9") });
  const bodies = await bodiesOf(connection);
  expect([bodies.length, bodies[0], bodies.at(-1)]).toEqual([MAX_STORED_REQUESTS, "genuine", "last"]);
  await connection.team.delete(connection.path);
});

test("a deleted connection's held requests stay as rejections for the retention period after the deletion", async () => {
  const connection = await connect({ provider: "github" });
  for (const body of ["old", "late"]) await send(connection, body);
  await t.hub
    .sql`update rejections set received_at = now() - interval '400 days' where connection_id = ${connection.id}`;
  await connection.team.delete(connection.path);
  // This one stands for a request that another process held just after the deletion.
  await t.hub.sql`update rejections set state = 'held', reason = null where body = 'late'`;
  await pruneExpired(t.hub);

  const rejections = await connection.rejections();
  expect(rejections).toMatchObject(
    Array(2).fill({ reason: "connection_deleted", cause: "connection_deleted", wasHeld: true }),
  );
  expect(await connection.team.get(`/rejections/${rejections[1].id}`)).toMatchObject({ body: "old" });
  await pruneExpired({ db: t.hub.db, clock: () => later(new Date(), 400 * DAY) });
  expect(await connection.rejections()).toEqual([]);
});
