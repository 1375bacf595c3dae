import { MINUTE } from "@/lib/base/clock";
import type { Settings } from "@/lib/base/settings";
import { Thread } from "@/lib/base/thread";
import type { Keyring } from "@/lib/crypto/keyring";
import { deriveStep, type DeriveDeps } from "@/lib/derive/step";
import { createExaminer } from "@/lib/ingest/examiner";
import { writerOn, writerOnThread, type WriteJob } from "@/lib/ingest/writes";
import type { Installation } from "@/lib/installation";
import type { DerivingData } from "./deriving";
import type { ExaminingData } from "./examining";
import type { WritingData } from "./writing";

/** Where the compiled programs of a hub's threads are. Only Hookyard's own build has them, and not Next's. */
export interface ThreadUrls {
  examining: string;
  deriving: string;
  writing: string;
}

export interface ThreadsDeps extends DeriveDeps {
  settings: Settings;
  keyring: Keyring;
}

/** Creates the parts of a hub that work on other threads. Without `urls`, they do the same work on this one. */
export function createThreads(deps: ThreadsDeps, installation: Installation, urls: ThreadUrls | undefined) {
  const { databaseUrl, encryptionKey, previousKeys } = installation;
  const examiningData: ExaminingData = { encryptionKey, previousKeys };
  const derivingData: DerivingData = { databaseUrl, logLevel: deps.settings.LOG_LEVEL };
  const examiner = createExaminer(deps, urls && (() => new Thread(urls.examining, examiningData)));
  const deriving = urls && new Thread<void, boolean>(urls.deriving, derivingData);
  const writingData: WritingData = { databaseUrl };
  const writing = urls && new Thread<WriteJob, unknown[]>(urls.writing, writingData, MINUTE);
  return {
    examiner,
    writeLarge: writing ? writerOnThread(deps, writing) : writerOn(deps.sql),
    derive: () => (deriving ? deriving.call() : deriveStep(deps)),
    async close() {
      await Promise.all([examiner.close(), deriving?.stop(), writing?.stop()]);
    },
  };
}
