import { serveCalls } from "@/lib/base/thread";
import { runWriteJob, type WriteJob } from "@/lib/ingest/writes";
import { poolOfThread } from "./pool";

// This module is the program of the thread that stores large requests, on connections of its own.

/** The file that the bundler put this module in. Its name changes with its content, so it outlasts a later build. */
export const url = import.meta.url;

export interface WritingData {
  databaseUrl: string;
}

serveCalls(url, ({ databaseUrl }: WritingData) => {
  const pool = poolOfThread(databaseUrl);
  return async (job: WriteJob) => runWriteJob(await pool(), job);
});
