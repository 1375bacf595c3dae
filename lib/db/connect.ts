import { EventEmitter } from "node:events";
import postgres, { type Sql } from "postgres";
import { parseDatabaseUrl, type DriverOptions } from "./database-url";

/** The formats in which the driver and Drizzle read times. Poolers pass these two on to the server. */
const TIME_FORMATS = { DateStyle: "ISO, MDY", TimeZone: "UTC" };

/** Other settings that Hookyard relies on, and that a database may have changed. A pooler would refuse them. */
export const REQUIRED_SETTINGS = { bytea_output: "hex", default_transaction_isolation: "read committed" } as const;

/** The URLs that `detectPooler` has found to lead to a connection pooler. */
const pooledUrls = new Set<string>();

/** Emits a URL as the event's name when that URL is first found to lead to a pooler. */
export const poolerDetections = new EventEmitter();

/**
 * Whether the URL leads to a pooler such as PgBouncer. Each transaction may then run on a different server connection,
 * so neither prepared statements nor session settings can be used.
 */
export const isPooled = (databaseUrl: string, address = parseDatabaseUrl(databaseUrl)): boolean =>
  address.pooled || pooledUrls.has(databaseUrl);

/** Opens a pool like `postgres()`. The settings in `options.connection` are sent only on a direct connection. */
export function connect(
  databaseUrl: string,
  options: DriverOptions = {},
  address = parseDatabaseUrl(databaseUrl),
): Sql {
  const pooled = isPooled(databaseUrl, address);
  return postgres({
    onnotice: () => {},
    ...address.options,
    ...options,
    ...(pooled && { prepare: false }),
    connection: { ...(!pooled && options.connection), ...address.options.connection, ...TIME_FORMATS },
  });
}

/**
 * Runs `work` on a single connection, and then closes it. A lost connection is not reopened, because the rest of an
 * open transaction would then run outside that transaction.
 */
export async function withConnection<T>(databaseUrl: string, work: (sql: Sql) => Promise<T>): Promise<T> {
  const onclose = () => void sql.end({ timeout: 0 });
  const sql: Sql = connect(databaseUrl, { max: 1, prepare: false, connect_timeout: 10, max_lifetime: null, onclose });
  try {
    return await work(sql);
  } finally {
    await sql.end({ timeout: 1 });
  }
}

/**
 * Finds out whether `sql`, a connection to this URL, goes through a pooler. A pooler gives its client a made-up process
 * id, which differs from that of the server process that runs the statement.
 */
export async function detectPooler(databaseUrl: string, sql: Sql): Promise<boolean> {
  const result = await sql<[{ pid: number }]>`select pg_backend_pid() as pid`;
  if (isPooled(databaseUrl)) return true;
  if (result[0].pid === result.state.pid) return false;
  pooledUrls.add(databaseUrl);
  poolerDetections.emit(databaseUrl);
  return true;
}
