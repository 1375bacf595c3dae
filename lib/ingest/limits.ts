import { SECOND } from "@/lib/base/clock";
import { KIB, MIB } from "@/lib/base/limits";

/** Requests that one process works on at once. Past the first the answer is 429, and past the second 503. */
export const MAX_OPEN_PER_CONNECTION = 2000;
export const MAX_OPEN = 5000;

/** A body past this size waits for room before more of it is read. */
export const SMALL_BODY_BYTES = 64 * KIB;
export const LARGE_BYTES_PER_CONNECTION = 24 * MIB;
export const LARGE_BYTES = 48 * MIB;
/** Each connection can still have this much, from a reserve, while stalled uploads elsewhere hold the rest. */
export const ASSURED_BYTES = MIB;
export const RESERVE_BYTES = 32 * MIB;
export const MAX_WAIT_FOR_MEMORY_MS = 15 * SECOND;

export const BODY_TIMEOUT_MS = 30 * SECOND;

/** How much of a refused body is read and dropped, so that its sender gets to see the answer. */
export const MAX_DRAIN_BYTES = 64 * MIB;

/** For each connection: once for its rejections, and once for the requests that it holds. */
export const MAX_KEPT_REQUESTS = 5000;
export const MAX_KEPT_BYTES = 100 * MIB;

/** From a synchronous hook's arrival to our answer. */
export const HOOK_DEADLINE_MS = 900;
