import { sql as query } from "drizzle-orm";
import { expect, test, type TestContext } from "vitest";
import { isDatabaseUnavailable, openPools } from "@/lib/db/client";
import { openPool, watchForStalls } from "@/lib/db/pool";
import { createDatabase } from "@/tests/support/database";
import { startDatabaseRelay } from "@/tests/support/database-relay";
import { until } from "@/tests/support/until";

async function cabled({ onTestFinished }: TestContext) {
  const database = await createDatabase();
  onTestFinished(database.drop);
  return startDatabaseRelay(database.url);
}

test("the rest of an interrupted transaction never runs on the next connection", async (context) => {
  const cable = await cabled(context);
  const { sql, close } = openPool(cable.url, { max: 1 });
  await sql`create table notes (note text)`;
  let goOn = () => {};
  let rest: Promise<unknown>;
  const interrupted = sql.begin(async (tx) => {
    await tx`insert into notes values ('first half')`;
    cable.cut();
    await new Promise<void>((resolve) => (goOn = resolve));
    await (rest = tx`insert into notes values ('second half')`.catch(() => {}));
  });
  expect(isDatabaseUnavailable(await interrupted.catch((error) => error))).toBe(true);

  cable.mend();
  await sql.begin(async (tx) => {
    await tx`insert into notes values ('whole')`;
    goOn();
    await until("the rest to be tried", () => rest && rest.then(() => true));
  });
  expect([...(await sql`select note from notes`.values())]).toEqual([["whole"]]);
  await close();
});

test("a connection that goes silent is given up, and a fragment that is never run is no stall", async (context) => {
  const cable = await cabled(context);
  const pool = openPool(cable.url, { max: 1 });
  await pool.sql`select`;
  let stalls = 0;
  const sql = watchForStalls(pool.sql, 200, () => (stalls++, pool.renew()));
  cable.silence();
  cable.mend();
  await expect(sql`select ${sql`1`}`).rejects.toSatisfy(isDatabaseUnavailable);
  expect([stalls, (await pool.sql`select 1 as one`)[0]]).toEqual([1, { one: 1 }]);
  await pool.close();
});

test("times are read the same way after a pool is renewed", async (context) => {
  const cable = await cabled(context);
  const { db, close } = openPools(cable.url);
  const read = () =>
    db.execute(query`select 'epoch'::timestamptz as at`).then(
      ([row]) => row.at,
      () => undefined,
    );
  const before = await read();
  cable.cut();
  await until("the cut to be seen", async () => (await read()) === undefined);
  cable.mend();
  expect(await until("the pool to come back", read)).toBe(before);
  await close();
});
