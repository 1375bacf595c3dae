import { SECOND } from "@/lib/base/clock";
import { KIB, MAX_BODY_BYTES, MIB } from "@/lib/base/limits";

export const MAX_TRANSFORM_LENGTH = 64 * KIB;

export const TRANSFORM_LIMITS = {
  /** The time limit for the team's code. Parsing the event does not count towards it. */
  timeMs: SECOND,
  /**
   * QuickJS checks the time only between steps, and one step can be long. Its thread is terminated this long after
   * `timeMs`.
   */
  killAfterMs: 4 * SECOND,
  /**
   * How long a run may wait for a thread. Together with the two limits above, it stays well within a delivery's lease.
   */
  waitMs: 10 * SECOND,
  memoryBytes: 128 * MIB,
  stackBytes: 256 * KIB,
  outputBytes: MAX_BODY_BYTES,
};

export type TransformLimits = typeof TRANSFORM_LIMITS;
