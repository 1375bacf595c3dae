import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { rmSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import path from "node:path";
import { TLSSocket } from "node:tls";
import { describe, expect, it, onTestFinished } from "vitest";
import { withConnection } from "@/lib/db/connect";
import { openPool } from "@/lib/db/pool";
import { checkExternal } from "@/lib/installation/external-database";
import { certificateFor } from "@/tests/support/certificate";
import { expectBackupToRestore, expectWorkingHub } from "@/tests/support/hosted";
import { externalDatabase, temporaryFolder } from "@/tests/support/installations";
import { until } from "@/tests/support/until";

const run = (url, statements) => withConnection(url, (sql) => sql.unsafe(statements));
const withQuery = (url, query) => `${url}?${query}`;

it("works on a database with other formats, time zone and isolation", async () => {
  const { DATABASE_URL } = await externalDatabase("");
  const settings = [
    "datestyle = 'SQL, DMY'",
    "timezone = 'Pacific/Chatham'",
    "bytea_output = 'escape'",
    "default_transaction_isolation = 'serializable'",
  ];
  for (const setting of settings) {
    await run(DATABASE_URL, `alter database ${new URL(DATABASE_URL).pathname.slice(1)} set ${setting}`);
  }
  await expectWorkingHub(DATABASE_URL);
});

it("works for a role that has only a schema of its own, beside another program's tables", async () => {
  const { DATABASE_URL: adminUrl } = await externalDatabase("");
  const role = `role_${randomBytes(4).toString("hex")}`;
  await run(
    adminUrl,
    `create role ${role} login password 'secret'; create schema "My hub" authorization ${role};
    create table public.teams (theirs int); insert into public.teams values (1)`,
  );
  const url = Object.assign(new URL(adminUrl), { username: role, password: "secret" }).href;
  await expect(checkExternal(withQuery(url, "schema=missing"))).rejects.toThrow("cannot use the schema missing");

  const ownUrl = withQuery(url, "schema=My%20hub&connection_limit=5&pool_timeout=10");
  await expectWorkingHub(ownUrl);
  expect(await run(adminUrl, "select * from public.teams")).toEqual([{ theirs: 1 }]);
  await expectBackupToRestore(ownUrl, (await externalDatabase("")).DATABASE_URL);
});

it("names an option that the server does not know", async () => {
  const { DATABASE_URL } = await externalDatabase();
  await expect(checkExternal(withQuery(DATABASE_URL, "no_such_option=1"))).rejects.toThrow(/no_such_option.*Remove/);
});

describe("TLS", () => {
  /** Ends TLS in front of the tests' PostgreSQL, as a hosted database's proxy does. The certificate is for localhost. */
  async function behindTls(listenOn = "127.0.0.1") {
    const { DATABASE_URL } = await externalDatabase();
    let certificate = certificateFor("localhost");
    const server = createServer(async (socket) => {
      socket.on("error", () => {});
      await once(socket, "data");
      socket.write("S");
      const secure = new TLSSocket(socket, { isServer: true, ...certificate }).on("error", () => {});
      const database = connect(Number(new URL(DATABASE_URL).port), "127.0.0.1").on("error", () => {});
      secure
        .on("close", () => database.destroy())
        .pipe(database)
        .pipe(secure);
    });
    await once(server.listen(0, listenOn), "listening");
    onTestFinished(() => void server.close());
    const rootFile = path.join(temporaryFolder(), "root.pem");
    writeFileSync(rootFile, certificate.cert);
    const urlOf = (hostname, query) =>
      withQuery(Object.assign(new URL(DATABASE_URL), { hostname, port: server.address().port }).href, query);
    return {
      urlOf,
      check: (hostname, query) => checkExternal(urlOf(hostname, query)),
      rootFile,
      root: `sslrootcert=${rootFile}`,
      replaceCertificate() {
        certificate = certificateFor("localhost");
        writeFileSync(rootFile, certificate.cert);
      },
    };
  }

  it("verifies the server as the URL asks", async () => {
    const { check, root } = await behindTls();
    await check("127.0.0.1", "sslmode=require");
    await check("127.0.0.1", `sslmode=verify-ca&${root}`);
    await check("localhost", `sslmode=verify-full&${root}`);
    await check("localhost", `sslmode=require&channel_binding=require&${root}`);
    await expect(check("localhost", "sslmode=verify-full")).rejects.toThrow("as sslrootcert");
    await expect(check("localhost", "sslmode=require&channel_binding=require")).rejects.toThrow("as sslrootcert");
    await expect(check("127.0.0.1", `sslmode=verify-full&${root}`)).rejects.toThrow("altnames");
  });

  it("reconnects while the certificate's file is missing, and uses a new certificate once it is there", async () => {
    const { urlOf, root, rootFile, replaceCertificate } = await behindTls();
    const { sql, close } = openPool(urlOf("localhost", `sslmode=verify-full&${root}`), { max: 1 });
    onTestFinished(close);
    const backend = () =>
      sql`select pg_backend_pid() as pid`.then(
        ([{ pid }]) => pid,
        () => undefined,
      );
    const backends = [await backend()];
    for (const change of [() => rmSync(rootFile), replaceCertificate]) {
      change();
      await expect(sql`select pg_terminate_backend(pg_backend_pid())`).rejects.toThrow();
      backends.push(await until("a new connection", backend));
    }
    expect(new Set(backends).size).toBe(3);
  });

  it("reaches an IPv6 host", async ({ skip }) => {
    const { check } = await behindTls("::1").catch(() => skip("This machine has no IPv6 loopback address."));
    expect(await check("[::1]", "sslmode=require")).toMatchObject({ encoding: "UTF8", pooled: false });
  });
});
