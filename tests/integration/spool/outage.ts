import { existsSync, statSync } from "node:fs";
import path from "node:path";
import { onTestFinished } from "vitest";
import { createLog } from "@/lib/base/log";
import type { Environment } from "@/lib/base/settings";
import { connect } from "@/lib/db/connect";
import { listFiles } from "@/lib/spool/folder";
import { snapshotFolder } from "@/lib/spool/snapshot";
import { createDatabase } from "@/tests/support/database";
import { startDatabaseRelay } from "@/tests/support/database-relay";
import { startHub } from "@/tests/support/hub";
import { removeFolder, scratchFolder } from "@/tests/support/postgres";
import { until } from "@/tests/support/until";

/** A hub with a spool, whose database can be cut off or frozen. `sql` reaches the database whatever the relay does. */
export async function hubWithSpool(env: Environment = {}) {
  const database = await createDatabase();
  const relay = await startDatabaseRelay(database.url);
  const sql = connect(database.url, { max: 2 });
  const folder = scratchFolder();
  const lines: string[] = [];
  const log = createLog("info", { write: (line) => void lines.push(line) });
  const start = (changes: Environment) =>
    startHub({ DATABASE_URL: relay.url, SPOOL_DIR: folder, ...env, ...changes }, { overrides: { log } });
  let running = await start({});

  const t = {
    relay,
    sql,
    folder,
    lines,
    databaseUrl: database.url,
    get hub() {
      return running.hub;
    },
    team: () => running.team(),
    /** Stops the hub, runs `whileStopped`, and starts another on the same port and folder. */
    async restart(changes: Environment = {}, whileStopped = async () => {}) {
      const PORT = String(running.hub.settings.PORT);
      await running.stop();
      running = undefined;
      await whileStopped();
      running = await start({ PORT, ...changes });
    },
    /** Waits until the spool's copy of the team's connections is as new as the database. */
    async copied(teamId: string) {
      const file = path.join(snapshotFolder(folder), teamId);
      const writtenAt = () => (existsSync(file) ? statSync(file).ino + statSync(file).mtimeMs : 0);
      // Each change has the file rewritten. The second rewrite cannot have begun before this call.
      for (let times = 0; times < 2; times++) {
        const before = writtenAt();
        await sql`update connections set name = name where team_id = ${teamId}`;
        running.hub.ingest.connections.invalidate(teamId);
        await until("the connections to be copied", () => writtenAt() !== before);
      }
    },
    async restoreAndDrain() {
      relay.restore();
      await until("the database to be back", () => !running.hub.spool.isDatabaseAway());
      await until("the spool to be drained", async () => (await listFiles(folder)).length === 0);
    },
    bodies: async (connection: { id: string }) =>
      (await sql`select body from events where connection_id = ${connection.id} order by id`).map(({ body }) =>
        body.toString(),
      ),
  };
  onTestFinished(async () => {
    relay.restore();
    await running?.stop();
    await sql.end();
    await database.drop();
    removeFolder(folder);
  });
  return t;
}
