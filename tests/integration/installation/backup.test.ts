import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { readSettings } from "@/lib/base/settings";
import { withConnection } from "@/lib/db/connect";
import { migrate, readMigrations } from "@/lib/db/migrate";
import { openInstallation } from "@/lib/installation";
import { backUp, restore } from "@/lib/installation/backup";
import { queryFirstRow, temporaryFolder, KEY, OTHER_KEY, externalDatabase } from "@/tests/support/installations";
import { everyRow, firstSchemaDatabase } from "./first-schema";

async function backedUp(prepare = async (_url) => {}) {
  const env = await firstSchemaDatabase();
  await prepare(env.DATABASE_URL);
  const file = path.join(temporaryFolder(), "backup");
  return { env, file, ...(await backUp(readSettings(env), file)) };
}

const tablesIn = async (env) =>
  (await queryFirstRow(env.DATABASE_URL, "select count(*)::int from pg_tables where schemaname = 'public'")).count;

function edited(file, change) {
  const copy = path.join(temporaryFolder(), "edited");
  writeFileSync(copy, gzipSync(change(gunzipSync(readFileSync(file)).toString())));
  return copy;
}

describe("backup and restore", () => {
  it("bring back every row and sequence, also large bodies and text that looks like the end-of-table marker", async () => {
    const { env, file, keysFile, rows } = await backedUp(async (url) => {
      await queryFirstRow(url, "update events set body = convert_to(repeat(md5(id), 330000), 'UTF8')");
      await queryFirstRow(url, String.raw`update teams set name = E'a\n\\.\n\t\r\\N é 📦\\.'`);
      await queryFirstRow(
        url,
        String.raw`insert into installation select 'row ' || n, '\.' from generate_series(1, 50000) n`,
      );
      await queryFirstRow(url, "select setval(oid, 4321) from pg_class where relkind = 'S' and relname like 'de%'");
    });
    expect(keysFile).toBeNull();
    expect(gunzipSync(readFileSync(file)).includes(KEY)).toBe(false);

    const target = await externalDatabase("");
    expect((await restore(readSettings(target), file)).rows).toEqual(rows);
    await withConnection(env.DATABASE_URL, migrate);
    expect(await everyRow(target.DATABASE_URL)).toEqual(await everyRow(env.DATABASE_URL));
    expect(await queryFirstRow(target.DATABASE_URL, "select nextval('derive_queue_id_seq')")).toEqual({
      nextval: "4322",
    });
    const links = "select count(*) from pg_constraint where contype = 'f'";
    expect(await queryFirstRow(target.DATABASE_URL, links)).toEqual(await queryFirstRow(env.DATABASE_URL, links));
  });

  it("run the migrations since the backup, and leave out another program's table", async () => {
    const { file } = await backedUp((url) => queryFirstRow(url, "create table guest as select 1 as id"));
    const later = { sql: ["alter table teams rename name to title"], hash: "later", folderMillis: 1, bps: true };
    const target = await externalDatabase("");
    const { skipped } = await restore(readSettings(target), file, { migrations: [...readMigrations(), later] });
    expect(skipped).toEqual(["guest"]);
    expect(await queryFirstRow(target.DATABASE_URL, "select title from teams")).toEqual({ title: "Warehouse" });
  });

  it("fill a hub that was started and never used, but overwrite neither data nor a file", async () => {
    const { env, file } = await backedUp((url) => withConnection(url, migrate));
    const target = await externalDatabase("");
    await openInstallation(readSettings(target));
    await restore(readSettings(target), file);
    await queryFirstRow(target.DATABASE_URL, "update teams set name = 'Changed since'");
    const before = await everyRow(target.DATABASE_URL);
    await expect(restore(readSettings(target), file)).rejects.toThrow(/already holds data/);
    expect(await everyRow(target.DATABASE_URL)).toEqual(before);
    await expect(backUp(readSettings(env), file)).rejects.toThrow(/already exists/);
    expect(readdirSync(path.dirname(file))).toEqual(["backup"]);
  });

  it("refuse a file that is truncated, damaged, not a backup or from a newer release, and leave the database empty", async () => {
    const { file } = await backedUp();
    const bytes = readFileSync(file);
    const fileWith = (content) => {
      const copy = path.join(temporaryFolder(), "copy");
      writeFileSync(copy, content);
      return copy;
    };
    const wrongChecksum = Buffer.from(bytes);
    wrongChecksum[bytes.length - 6] ^= 1;
    const cases = [
      ...[0, 10, bytes.length >> 1, bytes.length - 1].map((size) => [fileWith(bytes.subarray(0, size)), /truncated/]),
      [fileWith(wrongChecksum), /damaged/],
      [edited(file, (text) => text.slice(0, -3)), /truncated/],
      [edited(file, (text) => `${text.slice(0, -3)}stray\n\\.\n`), /missing data|invalid input/],
      [fileWith("some other file"), /not a Hookyard backup/],
      [fileWith(gzipSync("some other archive")), /not a Hookyard backup/],
      [edited(file, (text) => text.replace('"version":1', '"version":2')), /newer release/],
      [edited(file, (text) => text.replace(/("migrations":)\[.*?\]/, `$1${newerHistory()}`)), /newer release/],
      [`${file}.absent`, /cannot be read/],
    ];
    const target = await externalDatabase("");
    for (const [bad, message] of cases) {
      await expect(restore(readSettings(target), bad)).rejects.toThrow(message);
      expect(await tablesIn(target)).toBe(0);
    }
  });

  it("refuse to restore without the key, before any database is made", async () => {
    const { file } = await backedUp();
    const target = { ...(await externalDatabase("")), ENCRYPTION_KEY: OTHER_KEY };
    await expect(restore(readSettings(target), file)).rejects.toThrow(/key that this installation does not have/);
    const DATA_DIR = path.join(temporaryFolder(), "data");
    await expect(restore(readSettings({ DATA_DIR }), file)).rejects.toThrow(/--keys/);
    await expect(backUp(readSettings({ DATA_DIR }), `${file}.2`)).rejects.toThrow(/no database in/);
    expect(existsSync(DATA_DIR)).toBe(false);
    await restore(readSettings({ ...target, PREVIOUS_ENCRYPTION_KEYS: KEY }), file);
  });
});

const newerHistory = () => JSON.stringify([...readMigrations().map(({ hash }) => hash), "later"]);
