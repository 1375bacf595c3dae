import { createLog } from "@/lib/base/log";
import { serveCalls } from "@/lib/base/thread";
import { deriveStep, type DeriveDeps } from "@/lib/derive/step";
import { createEventCache } from "@/lib/events/cache";
import { poolOfThread } from "./pool";

// This module is the program of the thread that derives. Each call runs one step, on a connection of its own.

/** The file that the bundler put this module in. Its name changes with its content, so it outlasts a later build. */
export const url = import.meta.url;

export interface DerivingData {
  databaseUrl: string;
  logLevel: string;
}

serveCalls(url, ({ databaseUrl, logLevel }: DerivingData) => {
  const pool = poolOfThread(databaseUrl);
  let deps: DeriveDeps | undefined;
  return async () => {
    const sql = await pool();
    return deriveStep((deps ??= { sql, log: createLog(logLevel), eventCache: createEventCache(sql) }));
  };
});
