import type { Options, Sql, TransactionSql } from "postgres";
import { connect, isPooled, poolerDetections, REQUIRED_SETTINGS } from "./connect";
import { parseDatabaseUrl } from "./database-url";

interface Pool {
  sql: Sql;
  /** Fails every running statement and transaction, and replaces the pool with a new one. */
  renew(): void;
  /** When the pool was opened or last renewed, as a value of `performance.now()`. */
  openedAt(): number;
  close(): Promise<void>;
}

/**
 * Opens a pool that is replaced entirely when it loses a connection. Left to itself, `postgres` would reconnect and
 * send the rest of an interrupted transaction, including its rollback, over the new connection, where another
 * transaction may be open. `prepare` is called with each new pool.
 */
export function openPool(url: string, options: Options<Record<string, never>>, prepare?: (sql: Sql) => void): Pool {
  const connection = { ...REQUIRED_SETTINGS, ...options.connection };
  let address = parseDatabaseUrl(url);
  let closed = false;
  let pooled = false;
  let openedAt = 0;

  function open(): Sql {
    openedAt = performance.now();
    pooled = isPooled(url, address);
    // With no maximum lifetime, a connection closes only when it is lost.
    const pool: Sql = connect(
      url,
      { ...options, connection, max_lifetime: null, onclose: () => pool === current && renew() },
      address,
    );
    prepare?.(pool);
    return pool;
  }

  function renew(): void {
    void current.end({ timeout: 0 });
    if (closed) return;
    try {
      // This reads the URL's certificate files again, so that a renewed certificate needs no restart.
      address = parseDatabaseUrl(url);
    } catch {
      // A file cannot be read at the moment, as while it is being replaced. What was last read from it is used.
    }
    current = open();
  }

  let current = open();
  // A hub that starts during an outage opens its pools before it can know what the URL leads to.
  poolerDetections.on(url, renew);

  /** Behind a pooler, the settings cannot be made once for a connection, so each transaction makes them for itself. */
  function beginWithSettings(...args: unknown[]): unknown {
    const work = args.pop() as (tx: TransactionSql) => unknown;
    async function configureAndWork(tx: TransactionSql) {
      const settings = Object.entries(connection);
      // These are utility statements, so a `set transaction` may still follow them.
      await tx.unsafe(settings.map(([name, value]) => `set local ${name} = '${value}'`).join("; "));
      const result = work(tx);
      return Array.isArray(result) ? Promise.all(result) : result;
    }
    return Reflect.apply(current.begin, undefined, [...args, configureAndWork]);
  }

  return {
    sql: new Proxy(current, {
      apply: (_first, _this, args) => Reflect.apply(current, undefined, args),
      get: (_first, name) => (name === "begin" && pooled ? beginWithSettings : Reflect.get(current, name)),
    }),
    renew,
    openedAt: () => openedAt,
    close() {
      closed = true;
      poolerDetections.off(url, renew);
      return current.end({ timeout: 5 });
    },
  };
}

/** Wraps `sql`, and calls `onStall` when one of its statements or transactions has been awaited for `limitMs`. */
export function watchForStalls(sql: Sql, limitMs: number, onStall: () => void): Sql {
  function watch(running: Promise<unknown>): Promise<unknown> {
    const timer = setTimeout(onStall, limitMs).unref();
    const stopTimer = () => clearTimeout(timer);
    void running.then(stopTimer, stopTimer);
    return running;
  }

  /**
   * The driver runs a query only when it is awaited, and a fragment that is nested in another query never is. So the
   * timer starts at the first call of `then`, which `await`, `catch` and `finally` all make.
   */
  function watchOnceAwaited(query: unknown): unknown {
    if (!(query instanceof Promise)) return query;
    const { then } = query;
    query.then = (onResult, onError) => {
      query.then = then;
      void watch(query);
      return query.then(onResult, onError);
    };
    return query;
  }

  const begin = (...args: unknown[]) => watch(Reflect.apply(sql.begin, undefined, args));
  const unsafe = (...args: unknown[]) => watchOnceAwaited(Reflect.apply(sql.unsafe, undefined, args));
  return new Proxy(sql, {
    apply: (_sql, _this, args) => watchOnceAwaited(Reflect.apply(sql, undefined, args)),
    get: (_sql, name) => (name === "begin" ? begin : name === "unsafe" ? unsafe : Reflect.get(sql, name)),
  });
}
