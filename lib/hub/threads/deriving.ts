import { createLog } from "@/lib/base/log";
import { serveCalls } from "@/lib/base/thread";
import { openPools } from "@/lib/db/client";
import { detectPooler, withConnection } from "@/lib/db/connect";
import { deriveStep, type DeriveDeps } from "@/lib/derive/step";
import { createEventCache } from "@/lib/events/cache";

// This module is the program of the thread that derives. Each call runs one step, on a connection of its own.

/** The file that the bundler put this module in. Its name changes with its content, so it outlasts a later build. */
export const url = import.meta.url;

export interface DerivingData {
  databaseUrl: string;
  logLevel: string;
}

async function open({ databaseUrl, logLevel }: DerivingData): Promise<DeriveDeps> {
  // Threads share no modules, so this one must find out for itself whether the URL leads to a pooler.
  await withConnection(databaseUrl, (sql) => detectPooler(databaseUrl, sql));
  const { sql } = openPools(databaseUrl);
  return { sql, log: createLog(logLevel), eventCache: createEventCache(sql) };
}

serveCalls(url, (data: DerivingData) => {
  let deps: DeriveDeps | undefined;
  return async () => deriveStep((deps ??= await open(data)));
});
