import { createBatcher, type BatchOptions } from "@/lib/base/batcher";
import { SECOND } from "@/lib/base/clock";
import { MIB } from "@/lib/base/limits";
import { isDatabaseUnavailable } from "./client";

/** Most vendors wait longer than this, so they get our 503 and not their own timeout. */
const DATABASE_TIMEOUT_MS = 4 * SECOND;

/** Combines concurrent calls into one statement. An item that makes the statement fail does not fail the others. */
export const batchedStatement = <Item, Result>(
  write: (items: Item[]) => Promise<Result[]>,
  options: Partial<BatchOptions<Item, Result>> = {},
): ((item: Item) => Promise<Result>) =>
  createBatcher({
    write,
    mayBeCausedByOneItem: (error) => !isDatabaseUnavailable(error),
    concurrency: 1,
    maxItems: 500,
    maxBytes: 2 * MIB,
    timeoutMs: DATABASE_TIMEOUT_MS,
    ...options,
  });
