import { chmodSync, existsSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { freePort } from "@/lib/base/free-port";
import { readSettings } from "@/lib/base/settings";
import { withConnection } from "@/lib/db/connect";
import { appliedMigrations, migrate, readMigrations } from "@/lib/db/migrate";
import { openInstallation } from "@/lib/installation";
import { checkServer } from "@/lib/installation/external-database";
import { externalHome } from "@/lib/installation/embedded/home";
import { liveProcess } from "@/lib/installation/embedded/processes";
import { queryFirstRow, temporaryFolder, KEY, OTHER_KEY, externalDatabase } from "@/tests/support/installations";
import { postmasterFile, postmasterPid, removeFolder } from "@/tests/support/postgres";

async function open(env) {
  const installation = await openInstallation(readSettings({ LOG_LEVEL: "silent", ...env }));
  onTestFinished(installation.close);
  return installation;
}

const responds = (url) => queryFirstRow(url, "select 1").then(Boolean, () => false);

describe("the embedded database", () => {
  it("is private, durable and UTF-8, and keeps its data and keys over a restart", async () => {
    const DATA_DIR = path.join(temporaryFolder(), `it's a "new", $folder`);
    const first = await open({ DATA_DIR });
    const facts = `select current_setting('fsync') as fsync, current_setting('server_encoding') as encoding, lower('É')`;
    expect(await queryFirstRow(first.databaseUrl, facts)).toEqual({ fsync: "on", encoding: "UTF8", lower: "é" });
    const guessed = Object.assign(new URL(first.databaseUrl), { password: "guess" }).href;
    await expect(queryFirstRow(guessed, "select 1")).rejects.toThrow(/password authentication failed/);
    expect(statSync(path.join(DATA_DIR, "keys.json")).mode & 0o777).toBe(0o600);

    await expect(
      queryFirstRow(first.databaseUrl, "insert into installation values ('a-payload', null, 1)"),
    ).rejects.toThrow();
    await queryFirstRow(first.databaseUrl, "insert into installation values ('note', 'kept')");
    const pid = postmasterPid(DATA_DIR);
    await first.close();
    expect(liveProcess(pid)).toBeUndefined();
    expect(readFileSync(path.join(DATA_DIR, "postgres/postgres.log"), "utf8")).not.toContain("a-payload");

    // As after a power cut: the pid file is still there, and its id now belongs to another program.
    writeFileSync(postmasterFile(DATA_DIR), `${process.ppid}\n${DATA_DIR}\n0\n5432\n\n\n\nready\n`);
    const second = await open({ DATA_DIR });
    expect(second).toMatchObject({ encryptionKey: first.encryptionKey, authSecret: first.authSecret });
    expect(await queryFirstRow(second.databaseUrl, "select value from installation where name = 'note'")).toEqual({
      value: "kept",
    });
    await second.close();

    rmSync(path.join(DATA_DIR, "keys.json"));
    await expect(open({ DATA_DIR })).rejects.toThrow(/keys\.json is the wrong encryption key/);
    expect(existsSync(postmasterFile(DATA_DIR))).toBe(false);
  });

  it("is shared by concurrent users, restarts when killed, and stops when the last user closes it", async () => {
    const DATA_DIR = temporaryFolder();
    const [first, second] = await Promise.all([open({ DATA_DIR }), open({ DATA_DIR })]);
    expect(second.encryptionKey).toBe(first.encryptionKey);
    expect(await queryFirstRow(first.databaseUrl, "show listen_addresses")).toEqual({ listen_addresses: "" });
    await first.close();
    expect(await responds(second.databaseUrl)).toBe(true);

    const killed = postmasterPid(DATA_DIR);
    process.kill(killed, "SIGKILL");
    await expect.poll(() => liveProcess(killed), { timeout: 60_000 }).toBeUndefined();
    await expect.poll(() => responds(second.databaseUrl), { timeout: 60_000, interval: 250 }).toBe(true);
    await second.close();
    expect(await responds(second.databaseUrl)).toBe(false);
  });

  it("uses a loopback port when the path is too long for a socket", async () => {
    const { databaseUrl } = await open({
      DATA_DIR: path.join(temporaryFolder(), "long".repeat(50), "path".repeat(50)),
    });
    expect(await queryFirstRow(databaseUrl, "show listen_addresses")).toEqual({ listen_addresses: "127.0.0.1" });
  });

  it("works under a private folder, and leaves that folder private", async () => {
    const parent = path.join(temporaryFolder(), "private");
    const DATA_DIR = path.join(parent, "data");
    mkdirSync(parent);
    chmodSync(parent, 0o700);
    onTestFinished(() => removeFolder(DATA_DIR));
    expect(await responds((await open({ DATA_DIR })).databaseUrl)).toBe(true);
    expect(statSync(parent).mode & 0o777).toBe(0o700);
    expect(externalHome(DATA_DIR) !== undefined).toBe(process.getuid() === 0);
  });

  it("names DATA_DIR when that is a file", async () => {
    const DATA_DIR = path.join(temporaryFolder(), "file");
    writeFileSync(DATA_DIR, "");
    await expect(open({ DATA_DIR })).rejects.toThrow(/^DATA_DIR must be a folder/);
  });
});

describe("an external database", () => {
  it("is migrated once when several start together", async () => {
    const env = await externalDatabase("");
    await Promise.all([open(env), open(env), open(env)]);
    const hashes = readMigrations().map((migration) => migration.hash);
    expect(await withConnection(env.DATABASE_URL, appliedMigrations)).toEqual(hashes);
  });

  it("is refused once a newer release has migrated it", async () => {
    const env = await externalDatabase();
    const next = { sql: ["create table later ()"], hash: "later", folderMillis: 1, bps: true };
    await withConnection(env.DATABASE_URL, (sql) => migrate(sql, [...readMigrations(), next]));
    await expect(open(env)).rejects.toThrow(/newer release/);
  });

  it("is left as it was by a migration that fails", async () => {
    const env = await externalDatabase();
    const broken = { sql: ["create table half ()", "select 1 / 0"], hash: "broken", folderMillis: 1, bps: true };
    const migrating = withConnection(env.DATABASE_URL, (sql) => migrate(sql, [...readMigrations(), broken]));
    await expect(migrating).rejects.toThrow(/division/);
    expect(await queryFirstRow(env.DATABASE_URL, "select to_regclass('half')")).toEqual({ to_regclass: null });
    await open(env);
  });

  it("needs every key that has encrypted something in it", async () => {
    const env = await externalDatabase();
    await open(env);
    await expect(open({ ...env, ENCRYPTION_KEY: OTHER_KEY })).rejects.toThrow(/ENCRYPTION_KEY is the wrong/);
    await open({ ...env, ENCRYPTION_KEY: OTHER_KEY, PREVIOUS_ENCRYPTION_KEYS: KEY });
    await expect(open(env)).rejects.toThrow(/ENCRYPTION_KEY is the wrong/);
  });

  it("is refused when it is not UTF-8, too old, or unavailable", async () => {
    const env = await externalDatabase("template template0 encoding 'SQL_ASCII' locale_provider libc locale 'C'");
    await expect(open(env)).rejects.toThrow(/SQL_ASCII.*UTF8/);
    expect(() => checkServer({ major: 14, encoding: "UTF8" })).toThrow(/15 or later/);
    const DATABASE_URL = `postgres://user:hidden@127.0.0.1:${await freePort()}/hookyard`;
    await expect(open({ ...env, DATABASE_URL })).rejects.toThrow(
      /^Cannot use the database at DATABASE_URL(?!.*hidden)/,
    );
  });
});
