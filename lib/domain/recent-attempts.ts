import { HOUR } from "@/lib/base/clock";

// The results of a destination's latest attempts, or of a transform's latest runs, are stored as text with one letter
// for each, oldest first.

export const SUCCEEDED = "s";
export const FAILED = "f";

export const RECENT_ATTEMPTS = {
  /** How many results are kept. */
  count: 40,
  /** After this long without an attempt, the earlier results are no longer recent. */
  ms: HOUR,
};

export const withResult = (recent: string, succeeded: boolean): string =>
  (recent + (succeeded ? SUCCEEDED : FAILED)).slice(-RECENT_ATTEMPTS.count);

export const countResults = (recent: string) => ({
  count: recent.length,
  failed: recent.replaceAll(SUCCEEDED, "").length,
});
