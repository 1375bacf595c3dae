import type { JsonObject } from "@/lib/base/json";
import type { Settings } from "@/lib/base/settings";
import type { Keyring } from "@/lib/crypto/keyring";
import type { Sql } from "@/lib/db/client";
import type { Credentials } from "@/lib/db/schema";
import { storageSql } from "@/lib/events/quota";
import { parseRanges, type Ranges } from "@/lib/net/address";
import { configureProvider } from "@/lib/providers";
import type { Key, ConfiguredProvider } from "@/lib/providers/types";
import type { Condition } from "@/lib/rules/filter";

export interface LoadConnectionDeps {
  sql: Sql;
  settings: Settings;
  keyring: Keyring;
}

export interface LoadedRoute {
  id: string;
  destinationId: string;
  eventTypes: string[] | null;
  filter: Condition[] | null;
  synchronous: boolean;
  orderKey: string | null;
  delaySeconds: number;
}

export interface ExpiringKey extends Key {
  /** When the key expires, in milliseconds since 1970. It still verifies requests that arrived before then. */
  expiresAt: number | null;
}

/** A connection with everything that receiving a request needs. Its secrets and credentials are decrypted. */
export interface LoadedConnection {
  id: string;
  teamId: string;
  token: string;
  provider: string;
  options: JsonObject;
  configuredProvider: ConfiguredProvider;
  /** The connection's secrets, newest first, including expired ones. */
  keys: ExpiringKey[];
  /** True if the connection accepts requests without a signature while it has no secret. */
  unsigned: boolean;
  /** The Basic auth or token that a request must carry, if any. */
  credentials: Credentials | null;
  /** The IP addresses that may send requests. Null allows every address. */
  allowed: Ranges | null;
  /** The names of further headers that carry credentials, and so must not be stored or forwarded. */
  hiddenHeaders: string[];
  deduplicate: boolean;
  splitBatches: boolean;
  routes: LoadedRoute[];
  overQuota: boolean;
  /** An opaque value that changes whenever any of the fields above does. The cache compares it to detect changes. */
  version: string;
  /** What this was made from. Unlike the rest, it can be sent to another thread. */
  row: ConnectionRow;
}

/** A connection as the database has it: plain data, with its secrets still encrypted. */
export interface ConnectionRow extends Omit<
  LoadedConnection,
  "configuredProvider" | "keys" | "credentials" | "allowed" | "row"
> {
  toleranceSeconds: number | null;
  secrets: (Omit<ExpiringKey, "secret"> & { sealed: string })[];
  sealedCredentials: string | null;
  allowedAddresses: string[];
}

export const connectionUrl = (settings: Pick<Settings, "RECEIVE_URL">, token: string): string =>
  `${settings.RECEIVE_URL}/in/${token}`;

/** Returns the keys that had not expired at `time`. */
export const keysAt = (connection: LoadedConnection, time: Date): ExpiringKey[] =>
  connection.keys.filter(({ expiresAt }) => expiresAt === null || expiresAt > time.getTime());

const overQuota = ({ sql, settings }: LoadConnectionDeps) => sql.unsafe(storageSql("t", settings).refusing);

/**
 * SQL for `LoadedConnection.version`. PostgreSQL changes a row's `xmin` on every update. A secret's `xmin` is not used,
 * because recording when the secret was last used would change it.
 */
const version = (deps: LoadConnectionDeps) => deps.sql`concat(
  c.xmin, ${overQuota(deps)},
  array(select concat(id, label, expires_at) from connection_secrets where connection_id = c.id order by id),
  array(select xmin from routes where connection_id = c.id and deleted_at is null order by destination_id))`;

const liveConnections = (sql: Sql) =>
  sql`connections c join teams t on t.id = c.team_id and c.deleted_at is null and t.deleted_at is null`;

export function toLoadedConnection(keyring: Keyring, row: ConnectionRow): LoadedConnection {
  const { toleranceSeconds, secrets, sealedCredentials, allowedAddresses, ...plain } = row;
  const configuredProvider = configureProvider(row.provider, { toleranceSeconds, options: row.options });
  return {
    ...plain,
    row,
    configuredProvider,
    hiddenHeaders: [...row.hiddenHeaders, ...configuredProvider.secretHeaders],
    keys: secrets.map(({ sealed, ...key }) => ({ ...key, secret: keyring.open(sealed) })),
    credentials: sealedCredentials === null ? null : (JSON.parse(keyring.open(sealedCredentials)) as Credentials),
    allowed: allowedAddresses.length > 0 ? parseRanges(allowedAddresses) : null,
  };
}

export async function loadConnectionRows(
  deps: LoadConnectionDeps,
  by: "id" | "token",
  values: string[],
): Promise<ConnectionRow[]> {
  const { sql } = deps;
  return sql<ConnectionRow[]>`
    select c.id, c.team_id as "teamId", c.token, c.provider, c.unsigned, c.options,
      c.deduplicate, c.split_batches as "splitBatches",
      c.tolerance_seconds as "toleranceSeconds", c.sealed_credentials as "sealedCredentials",
      to_json(c.allowed_addresses) as "allowedAddresses", to_json(c.hidden_headers) as "hiddenHeaders",
      ${overQuota(deps)} as "overQuota", ${version(deps)} as version,
      to_json(array(
        select json_build_object('id', id, 'sealed', sealed_secret, 'label', label,
          'expiresAt', extract(epoch from expires_at) * 1000)
        from connection_secrets where connection_id = c.id order by id desc)) as secrets,
      to_json(array(
        select json_build_object('id', id, 'destinationId', destination_id, 'eventTypes', event_types,
          'filter', filter, 'synchronous', synchronous, 'orderKey', order_key, 'delaySeconds', delay_seconds)
        from routes where connection_id = c.id and deleted_at is null)) as routes
    from ${liveConnections(sql)}
    where c.${sql(by)} = any(${values}::text[])`;
}

export async function loadConnections(
  deps: LoadConnectionDeps,
  by: "id" | "token",
  values: string[],
): Promise<LoadedConnection[]> {
  const rows = await loadConnectionRows(deps, by, values);
  return rows.map((row) => toLoadedConnection(deps.keyring, row));
}

export const loadConnection = async (deps: LoadConnectionDeps, id: string): Promise<LoadedConnection | undefined> =>
  (await loadConnections(deps, "id", [id]))[0];

/** Returns the current version of each of these connections, by id. A deleted connection is left out. */
export async function currentVersions(deps: LoadConnectionDeps, ids: string[]): Promise<Map<string, string>> {
  const rows =
    await deps.sql`select c.id, ${version(deps)} from ${liveConnections(deps.sql)} where c.id = any(${ids}::text[])`.values();
  return new Map(rows.map(([id, value]) => [id, value]));
}

/** Lists a page of the active connections of one team or of all, with their current versions, in order of id. */
export async function listVersions(
  deps: LoadConnectionDeps,
  { teamId, after, limit }: { teamId: string | undefined; after: string; limit: number },
): Promise<Pick<LoadedConnection, "id" | "teamId" | "version">[]> {
  const { sql } = deps;
  return sql<Pick<LoadedConnection, "id" | "teamId" | "version">[]>`
    select c.id, c.team_id as "teamId", ${version(deps)} as version from ${liveConnections(sql)}
    where c.id > ${after} ${teamId === undefined ? sql`` : sql`and c.team_id = ${teamId}`}
    order by c.id limit ${limit}`;
}
