import postgres, { type Options, type Sql } from "postgres";

/** Opens a pool like `postgres()`, and also accepts libpq's syntax for a Unix socket: `?host=/run/postgresql`. */
export function connect(databaseUrl: string, options: Options<Record<string, never>> = {}): Sql {
  const url = new URL(databaseUrl);
  const folder = url.searchParams.get("host");
  const quiet = { onnotice: () => {}, ...options };
  if (!folder?.startsWith("/")) return postgres(databaseUrl, quiet);
  url.searchParams.delete("host");
  return postgres(url.href, { path: `${folder}/.s.PGSQL.${url.port || 5432}`, ...quiet });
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
