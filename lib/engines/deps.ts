import type { AttemptDeps } from "@/lib/delivery/attempt";
import type { Engine } from "@/lib/delivery/engine";
import type { RecordDeps } from "@/lib/delivery/record";
import type { ReplayDeps } from "@/lib/delivery/replay-feed";
import type { MaintenanceDeps } from "@/lib/maintenance/jobs";

/** The dependencies of all the jobs that an engine runs. They include the engine, because some jobs wake it. */
export interface EngineJobDeps extends AttemptDeps, RecordDeps, ReplayDeps, Omit<MaintenanceDeps, "engine"> {
  engine: Engine;
  /** Runs one step of deriving, on its own thread if it has one. Returns true if more work is waiting. */
  derive(): Promise<boolean>;
}

/** What an engine is created from. */
export type EngineDeps = Omit<EngineJobDeps, "engine">;
