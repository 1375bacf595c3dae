import type { JsonObject } from "@/lib/base/json";
import { MIB } from "@/lib/base/limits";
import type { Settings } from "@/lib/base/settings";
import type { Core } from "@/lib/db/core";
import type { Credentials } from "@/lib/db/schema";
import { parseRanges, type Ranges } from "@/lib/net/address";
import { configureProvider } from "@/lib/providers";
import type { Key, ConfiguredProvider } from "@/lib/providers/types";
import type { Condition } from "@/lib/rules/filter";

export interface LoadedRoute {
  id: string;
  destinationId: string;
  eventTypes: string[] | null;
  filter: Condition[] | null;
  synchronous: boolean;
}

export interface DatedKey extends Key {
  /** Milliseconds since 1970. It verifies the requests that arrived before then. */
  expiresAt: number | null;
}

/** A connection with all that receiving needs, its secrets opened. */
export interface LoadedConnection {
  id: string;
  teamId: string;
  token: string;
  provider: string;
  options: JsonObject;
  configuredProvider: ConfiguredProvider;
  /** Newest first, expired ones too. */
  keys: DatedKey[];
  unsigned: boolean;
  credentials: Credentials | null;
  /** Null allows all. */
  allowed: Ranges | null;
  hiddenHeaders: string[];
  routes: LoadedRoute[];
  overQuota: boolean;
  /** Changes whenever any of the above does. */
  stamp: string;
}

interface Row extends Omit<LoadedConnection, "receiver" | "keys" | "credentials" | "allowed"> {
  toleranceSeconds: number | null;
  secrets: (Omit<DatedKey, "secret"> & { sealed: string })[];
  sealedCredentials: string | null;
  allowedAddresses: string[];
}

export const connectionUrl = (settings: Pick<Settings, "APP_URL">, token: string): string =>
  `${settings.APP_URL}/in/${token}`;

export const keysAt = (connection: LoadedConnection, time: Date): DatedKey[] =>
  connection.keys.filter(({ expiresAt }) => expiresAt === null || expiresAt > time.getTime());

const overQuota = ({ sql, settings }: Core) =>
  sql`t.stored_bytes >= coalesce(t.quota_bytes, ${settings.TEAM_QUOTA_MB * MIB})`;

/** `xmin` is a row's version. A secret's is not used, since noting its last use would change it. */
const stamp = (core: Core) => core.sql`concat(
  c.xmin, ${overQuota(core)},
  array(select concat(id, label, expires_at) from connection_secrets where connection_id = c.id order by id),
  array(select xmin from routes where connection_id = c.id and deleted_at is null order by destination_id))`;

const live = ({ sql }: Core) =>
  sql`connections c join teams t on t.id = c.team_id and c.deleted_at is null and t.deleted_at is null`;

function open({ keyring }: Core, row: Row): LoadedConnection {
  const { toleranceSeconds, secrets, sealedCredentials, allowedAddresses, ...plain } = row;
  return {
    ...plain,
    configuredProvider: configureProvider(row.provider, { toleranceSeconds, options: row.options }),
    keys: secrets.map(({ sealed, ...key }) => ({ ...key, secret: keyring.open(sealed) })),
    credentials: sealedCredentials === null ? null : (JSON.parse(keyring.open(sealedCredentials)) as Credentials),
    allowed: allowedAddresses.length > 0 ? parseRanges(allowedAddresses) : null,
  };
}

export async function loadConnections(core: Core, by: "id" | "token", values: string[]): Promise<LoadedConnection[]> {
  const { sql } = core;
  const rows = await sql<Row[]>`
    select c.id, c.team_id as "teamId", c.token, c.provider, c.unsigned, c.options,
      c.tolerance_seconds as "toleranceSeconds", c.sealed_credentials as "sealedCredentials",
      to_json(c.allowed_addresses) as "allowedAddresses", to_json(c.hidden_headers) as "hiddenHeaders",
      ${overQuota(core)} as "overQuota", ${stamp(core)} as stamp,
      to_json(array(
        select json_build_object('id', id, 'sealed', sealed_secret, 'label', label,
          'expiresAt', extract(epoch from expires_at) * 1000)
        from connection_secrets where connection_id = c.id order by id desc)) as secrets,
      to_json(array(
        select json_build_object('id', id, 'destinationId', destination_id, 'eventTypes', event_types,
          'filter', filter, 'synchronous', synchronous)
        from routes where connection_id = c.id and deleted_at is null)) as routes
    from ${live(core)}
    where c.${sql(by)} = any(${values}::text[])`;
  return rows.map((row) => open(core, row));
}

export const loadConnection = async (core: Core, id: string): Promise<LoadedConnection | undefined> =>
  (await loadConnections(core, "id", [id]))[0];

/** A deleted connection has none. */
export async function currentStamps(core: Core, ids: string[]): Promise<Map<string, string>> {
  const rows = await core.sql`select c.id, ${stamp(core)} from ${live(core)} where c.id = any(${ids}::text[])`.values();
  return new Map(rows.map(([id, value]) => [id, value]));
}
