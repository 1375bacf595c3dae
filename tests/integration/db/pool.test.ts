import { sql as query } from "drizzle-orm";
import { expect, test, vi, type TestContext } from "vitest";
import { isDatabaseUnavailable, openPools } from "@/lib/db/client";
import { openPool, watchForStalls } from "@/lib/db/pool";
import { createDatabase } from "@/tests/support/database";
import { startDatabaseRelay } from "@/tests/support/database-relay";
import { until } from "@/tests/support/until";

async function startRelay({ onTestFinished }: TestContext) {
  const database = await createDatabase();
  onTestFinished(database.drop);
  return startDatabaseRelay(database.url);
}

test("the rest of an interrupted transaction never runs on the next connection", async (context) => {
  const relay = await startRelay(context);
  const { sql, close } = openPool(relay.url, { max: 1 });
  await sql`create table notes (note text)`;
  let resume = () => {};
  let rest: Promise<unknown>;
  const interrupted = sql.begin(async (tx) => {
    await tx`insert into notes values ('first half')`;
    relay.cut();
    await new Promise<void>((resolve) => (resume = resolve));
    await (rest = tx`insert into notes values ('second half')`.catch(() => {}));
  });
  expect(isDatabaseUnavailable(await interrupted.catch((error) => error))).toBe(true);

  relay.restore();
  await sql.begin(async (tx) => {
    await tx`insert into notes values ('whole')`;
    resume();
    await until("the rest to be tried", () => rest && rest.then(() => true));
  });
  expect([...(await sql`select note from notes`.values())]).toEqual([["whole"]]);
  await close();
});

test("a connection that stops responding is abandoned, and a fragment that is never run does not count as a stall", async (context) => {
  const relay = await startRelay(context);
  const pool = openPool(relay.url, { max: 1 });
  await pool.sql`select`;
  let stalls = 0;
  const sql = watchForStalls(pool.sql, 200, () => {
    stalls++;
    pool.renew();
  });
  relay.silence();
  relay.restore();
  await expect(sql`select ${sql`1`}`).rejects.toSatisfy(isDatabaseUnavailable);
  expect([stalls, (await pool.sql`select 1 as one`)[0]]).toEqual([1, { one: 1 }]);
  await pool.close();
});

test("the general pool gets over silent connections when the other pool has already been renewed", async (context) => {
  const relay = await startRelay(context);
  const { db, sql, close } = openPools(relay.url, 1000);
  context.onTestFinished(close);
  // A slow statement alone is no reason to renew.
  await db.execute("select pg_sleep(1.5)");
  relay.silence();
  relay.restore();
  await expect(sql`select pg_terminate_backend(pg_backend_pid())`).rejects.toSatisfy(isDatabaseUnavailable);
  await expect(db.execute("select 1")).rejects.toSatisfy(isDatabaseUnavailable);
  expect((await db.execute("select 1 as one"))[0]).toEqual({ one: 1 });
});

test("a stall is noticed however the statement is awaited, and never for one that ended or was not run", async (context) => {
  const pool = openPool((await startRelay(context)).url, { max: 1 });
  await pool.sql`select`;
  const onStall = vi.fn();
  const sql = watchForStalls(pool.sql, 60_000, onStall);
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  context.onTestFinished(() => void vi.useRealTimers());
  const ignore = () => {};
  const starts = [
    () => sql`select ${sql`1`}`.then(ignore),
    () => sql`select 1`.values().then(ignore),
    () => sql`select 1 / 0`.catch(ignore),
    () => sql`select 1`.finally(ignore),
    () => sql.begin((tx) => tx`select 1`),
  ];
  for (const start of starts) {
    onStall.mockClear();
    await start();
    vi.advanceTimersByTime(60_000);
    expect(onStall).not.toHaveBeenCalled();

    const running = start();
    vi.advanceTimersByTime(60_000);
    expect(onStall).toHaveBeenCalledOnce();
    await running;
  }
  vi.useRealTimers();
  await pool.close();
});

test("times are read the same way after a pool is renewed", async (context) => {
  const relay = await startRelay(context);
  const { db, close } = openPools(relay.url);
  const read = () =>
    db.execute(query`select 'epoch'::timestamptz as at`).then(
      ([row]) => row.at,
      () => undefined,
    );
  const before = await read();
  relay.cut();
  await until("the cut to be seen", async () => (await read()) === undefined);
  relay.restore();
  expect(await until("the pool to come back", read)).toBe(before);
  await close();
});
