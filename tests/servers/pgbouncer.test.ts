import { describe, expect, inject, it } from "vitest";
import { freePort } from "@/lib/base/free-port";
import { checkExternal } from "@/lib/installation/external-database";
import { expectBackupToRestore, expectWorkingHub } from "@/tests/support/hosted";
import { externalDatabase, queryFirstRow } from "@/tests/support/installations";
import { usePrograms } from "./programs";

const { file, start } = usePrograms();

/** Returns a function that makes an empty database, and gives its URL through a new PgBouncer. */
async function startPgbouncer(mode: string) {
  const server = new URL(inject("postgresUrl"));
  const port = await freePort();
  // In transaction mode the pool is small, so that clients really do swap server connections.
  const config = `
    [databases]
    * = host=127.0.0.1 port=${server.port}
    [pgbouncer]
    listen_addr = 127.0.0.1
    listen_port = ${port}
    unix_socket_dir =
    auth_type = scram-sha-256
    auth_file = ${file("users.txt", `"${server.username}" "${server.password}"`)}
    pool_mode = ${mode}
    default_pool_size = ${mode === "session" ? 40 : 5}
    server_round_robin = 1
  `;
  const asUser = process.getuid() === 0 ? ["-u", "nobody"] : [];
  await start("pgbouncer", [...asUser, file(`${mode}.ini`, config.replace(/^ +/gm, ""))], port);
  return async (setting?: string) => {
    const direct = new URL((await externalDatabase("")).DATABASE_URL);
    if (setting) await queryFirstRow(direct.href, `alter database ${direct.pathname.slice(1)} set ${setting}`);
    return Object.assign(direct, { port }).href;
  };
}

describe.each(["session", "transaction"])("behind PgBouncer in %s mode", (mode) => {
  it("a hub migrates, receives, forwards, backs up and restores", async () => {
    const newDatabase = await startPgbouncer(mode);
    const url = await newDatabase("datestyle = 'German'");
    await expectWorkingHub(url);
    expect(await checkExternal(url)).toMatchObject({ pooled: true });
    await expectBackupToRestore(url, await newDatabase());
  });

  it("what cannot pass the pooler is refused, with its fix", async () => {
    const newDatabase = await startPgbouncer(mode);
    await expect(checkExternal(`${await newDatabase()}?statement_timeout=5s`)).rejects.toThrow(
      /statement_timeout.*ALTER ROLE/,
    );
    await expect(checkExternal(await newDatabase("bytea_output = 'escape'"))).rejects.toThrow(
      "SET bytea_output = 'hex'",
    );
  });
});
