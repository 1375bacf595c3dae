import { serveCalls } from "@/lib/base/thread";
import { createKeyring } from "@/lib/crypto/keyring";
import { runExamineJob, type ExamineJob } from "@/lib/ingest/examiner";
import type { Installation } from "@/lib/installation";

// This module is the program of the threads that verify, parse and route heavy requests.

/** The file that the bundler put this module in. Its name changes with its content, so it outlasts a later build. */
export const url = import.meta.url;

export type ExaminingData = Pick<Installation, "encryptionKey" | "previousKeys">;

serveCalls(url, ({ encryptionKey, previousKeys }: ExaminingData) => {
  const keyring = createKeyring(encryptionKey, previousKeys);
  return (job: ExamineJob) => runExamineJob(keyring, job);
});
