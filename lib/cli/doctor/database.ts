import { statSync } from "node:fs";
import type { Sql } from "postgres";
import { SECOND } from "@/lib/base/clock";
import type { Settings } from "@/lib/base/settings";
import { createKeyring } from "@/lib/crypto/keyring";
import { isPooled, withConnection } from "@/lib/db/connect";
import { appliedMigrations, checkHistory, readMigrations } from "@/lib/db/migrate";
import { readStalledSeconds } from "@/lib/delivery/engine-stall";
import { ENGINE_STALL_FIX } from "@/lib/domain/alerts";
import { withServer } from "@/lib/installation/database-server";
import { hasHome } from "@/lib/installation/embedded/home";
import { missingKeyId, readKeyChecks } from "@/lib/installation/key-checks";
import { keysFile, readKeys } from "@/lib/installation/keys";
import { findingsOf, runCheck, type Finding } from "./finding";

/** A process opens about 20 connections, and a command or a restart needs some more. */
const FEWEST_CONNECTIONS = 30;
const MAX_CLOCK_SKEW_MS = 5 * SECOND;

async function checkDatabase(settings: Settings, sql: Sql, applied: string[]): Promise<Finding[]> {
  const { ok, warning, problem } = findingsOf("database");
  const known = readMigrations();
  checkHistory("The database", applied, known);
  const rows = await sql<{ name: string; setting: string }[]>`
    select name, setting from pg_settings
    where name in ('server_version', 'fsync', 'synchronous_commit', 'transaction_read_only', 'max_connections', 'autovacuum')`;
  const server = Object.fromEntries(rows.map(({ name, setting }) => [name, setting]));
  const pooled = settings.DATABASE_URL !== undefined && isPooled(settings.DATABASE_URL);
  const kind = settings.DATABASE_URL ? (pooled ? "reached through a pooler" : "reached directly") : "embedded";
  const pending = known.length - applied.length;
  const schema =
    pending === 0 ? "Its schema is current." : `The next start applies ${pending} of ${known.length} migrations.`;
  const findings = [ok(`PostgreSQL ${server.server_version}, ${kind}. ${schema}`)];
  for (const name of ["fsync", "synchronous_commit"]) {
    if (server[name] !== "off") continue;
    findings.push(problem(`${name} is off, so a crash can lose events that were acknowledged.`, `Set ${name} to on.`));
  }
  if (server.transaction_read_only === "on") {
    findings.push(problem("The database is read-only.", "Point DATABASE_URL at the primary, or allow writes."));
  }
  if (server.autovacuum === "off") {
    findings.push(warning("autovacuum is off, so the delivery queue will slow down.", "Set autovacuum to on."));
  }
  if (!pooled && Number(server.max_connections) < FEWEST_CONNECTIONS) {
    const fix = `Raise it to ${FEWEST_CONNECTIONS} for each process, or use a pooler.`;
    findings.push(warning(`max_connections is only ${server.max_connections}.`, fix));
  }
  return findings;
}

function checkKeys(settings: Settings, keyChecks: string[]): Finding[] {
  const { ok, warning, problem } = findingsOf("keys");
  const file = keysFile(settings.DATA_DIR);
  const generated = settings.ENCRYPTION_KEY ? undefined : readKeys(file);
  const key = settings.ENCRYPTION_KEY ?? generated?.encryptionKey;
  if (key === undefined) {
    if (keyChecks.length === 0) return [ok("The first start generates the keys.")];
    return [
      problem(`${file} is missing, so no stored secret can be read.`, "Put back your copy, or set ENCRYPTION_KEY."),
    ];
  }
  const keyring = createKeyring(key, [...settings.PREVIOUS_ENCRYPTION_KEYS, ...(generated?.previousKeys ?? [])]);
  const missing = missingKeyId(keyring, keyChecks);
  if (missing) {
    const fix = "Set that key as ENCRYPTION_KEY, or add it to PREVIOUS_ENCRYPTION_KEYS.";
    return [problem(`Secrets are encrypted with key ${missing}, and this hub has key ${keyring.keyId}.`, fix)];
  }
  const findings = [ok(`Key ${keyring.keyId} is in use, and every stored secret can be decrypted.`)];
  if (keyChecks.length > 1) {
    findings.push(warning("Some secrets may still be under an earlier key.", "Run `hookyard admin rotate-key`."));
  }
  if (generated && process.platform !== "win32" && (statSync(file).mode & 0o077) !== 0) {
    findings.push(warning(`Other users can read ${file}.`, "Run `chmod 600` on it."));
  }
  return findings;
}

/** The only references at hand are the database's clock and the times of stored events. */
async function checkClock(settings: Settings, sql: Sql, isMigrated: boolean): Promise<Finding[]> {
  const { ok, problem } = findingsOf("clock");
  const fix = "Turn on time synchronisation (NTP). Signatures with a timestamp fail under a wrong clock.";
  const before = Date.now();
  const [{ now }] = await sql<[{ now: Date }]>`select clock_timestamp() as now`;
  const skewMs = Math.max(before - now.getTime(), now.getTime() - Date.now(), 0);
  if (skewMs > MAX_CLOCK_SKEW_MS) {
    return [problem(`This machine's clock and the database's differ by ${Math.round(skewMs / SECOND)} s.`, fix)];
  }
  const [latest] = isMigrated
    ? await sql<{ at: Date }[]>`select received_at as at from events order by id desc limit 1`
    : [];
  if (latest && latest.at.getTime() > Date.now() + MAX_CLOCK_SKEW_MS) {
    return [problem(`The latest event arrived at ${latest.at.toISOString()}, which this clock has not reached.`, fix)];
  }
  const reference = settings.DATABASE_URL ? "It agrees with the database's" : "No stored event is later";
  return [ok(`It is ${new Date().toISOString()}. ${reference}; no time server was asked.`)];
}

async function checkForStall(settings: Settings, sql: Sql): Promise<Finding[]> {
  const seconds = await readStalledSeconds(sql, settings);
  if (seconds === null) return [];
  const message = `Inngest has run none of the due deliveries for ${Math.round(seconds)} s.`;
  return [findingsOf("engine").problem(message, ENGINE_STALL_FIX)];
}

/** Checks the database, the keys, the clock and whether the engine has stalled. It creates and migrates nothing. */
export async function checkStorage(settings: Settings): Promise<Finding[]> {
  if (!settings.DATABASE_URL && !hasHome(settings.DATA_DIR)) {
    const fix = "The first start creates one. For an existing hub, run this in its folder or with its DATA_DIR.";
    return [findingsOf("database").warning(`There is no database in ${settings.DATA_DIR}.`, fix)];
  }
  return withServer(settings, ({ url }) =>
    withConnection(url, async (sql) => {
      const applied = await appliedMigrations(sql);
      const isMigrated = applied.length > 0;
      return [
        ...(await runCheck("database", () => checkDatabase(settings, sql, applied))),
        ...(await runCheck("keys", async () => checkKeys(settings, isMigrated ? await readKeyChecks(sql) : []))),
        ...(await runCheck("clock", () => checkClock(settings, sql, isMigrated))),
        ...(isMigrated ? await runCheck("engine", () => checkForStall(settings, sql)) : []),
      ];
    }),
  );
}
