import { openPools, type Sql } from "@/lib/db/client";
import { detectPooler, withConnection } from "@/lib/db/connect";

/** Returns a function that gives a thread's own pool. It opens that on the first call that reaches the database. */
export function poolOfThread(databaseUrl: string): () => Promise<Sql> {
  let pool: Sql | undefined;
  return async () => {
    // Threads share no modules, so each must find out for itself whether the URL leads to a pooler.
    if (!pool) await withConnection(databaseUrl, (sql) => detectPooler(databaseUrl, sql));
    return (pool ??= openPools(databaseUrl).sql);
  };
}
