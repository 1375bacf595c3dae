import { expect, test } from "vitest";
import { withConnection } from "@/lib/db/connect";
import { endAbandonedTransactions } from "@/lib/maintenance/abandoned-transactions";
import { startDatabaseRelay } from "@/tests/support/database-relay";
import { useHub } from "@/tests/support/hub";
import { until } from "@/tests/support/until";

const t = useHub({}, { started: false });

test("frees the locks of a transaction whose connection went silent in the middle of a statement", async () => {
  const relay = await startDatabaseRelay(t.databaseUrl);
  const isFree = async () => (await t.hub.sql`select pg_try_advisory_xact_lock(42) as free`)[0].free;
  const abandoned = withConnection(relay.url, async (sql) => {
    await sql`begin`;
    await sql`select pg_advisory_xact_lock(42)`;
    relay.holdResponses();
    await sql`select ${1}::int as abandoned`;
  }).catch(() => "ended");
  await until("the statement to stall", async () => {
    const stalled = await t.hub.sql`
      select from pg_stat_activity
      where datname = current_database() and state = 'active' and wait_event = 'ClientRead' and query like '%as abandoned'`;
    return stalled.length > 0;
  });

  await endAbandonedTransactions(t.hub);
  expect(await isFree()).toBe(false);
  await endAbandonedTransactions(t.hub, 0);
  await until("the lock to be free", isFree);
  relay.cut();
  expect(await abandoned).toBe("ended");
});
