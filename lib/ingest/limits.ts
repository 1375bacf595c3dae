import { SECOND } from "@/lib/base/clock";
import { KIB, MIB } from "@/lib/base/limits";

/** How many requests of one connection, and of one team, a process works on at once. Further ones get 429. */
export const MAX_OPEN_PER_CONNECTION = 2000;
export const MAX_OPEN_PER_TEAM = 3000;
/** How many requests a process works on at once in all. Further ones get 503. */
export const MAX_OPEN = 5000;
/** A team with fewer than `ASSURED_OPEN` requests open may exceed `MAX_OPEN` by up to `RESERVE_OPEN`. */
export const ASSURED_OPEN = 50;
export const RESERVE_OPEN = 2000;

/** A body over this size is "large": memory must be reserved for it before the rest is read. */
export const SMALL_BODY_BYTES = 64 * KIB;
/** The memory that large bodies may take up at once: for one connection, for one team, and for the whole process. */
export const LARGE_BYTES_PER_CONNECTION = 20 * MIB;
export const LARGE_BYTES_PER_TEAM = 32 * MIB;
export const LARGE_BYTES = 48 * MIB;
/**
 * A team that needs no more than `ASSURED_BYTES` may exceed `LARGE_BYTES` by up to `RESERVE_BYTES`, so that other
 * teams' stalled uploads cannot block it.
 */
export const ASSURED_BYTES = 10 * MIB;
export const RESERVE_BYTES = 64 * MIB;
/** Longer than `BODY_TIMEOUT_MS`, so that a request outlasts the stalled uploads that it waits for. */
export const MAX_WAIT_FOR_MEMORY_MS = 85 * SECOND;

export const BODY_TIMEOUT_MS = 30 * SECOND;

/** How much of a refused body is read and discarded, so that the vendor can finish sending and read the response. */
export const MAX_DRAIN_BYTES = 64 * MIB;

/** Roughly the work that one route of an event adds to storing it, as a number of bytes of body. */
export const ROUTE_BYTES = 500;
/** Each item of a split batch repeats the headers and the routes. If those would add up to more, it stays one event. */
export const MAX_SPLIT_OVERHEAD_BYTES = 32 * MIB;

/** Limits on what one connection stores. They apply separately to its rejections and to its held requests. */
export const MAX_STORED_REQUESTS = 5000;
export const MAX_STORED_BYTES = 100 * MIB;

/**
 * The time from the arrival of a synchronous hook to our response. A synchronous hook is a request whose vendor waits
 * for the body of the response and acts on it.
 */
export const HOOK_DEADLINE_MS = 900;
