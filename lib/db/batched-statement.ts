import { createBatcher, type BatchOptions } from "@/lib/base/batcher";
import { SECOND } from "@/lib/base/clock";
import { KIB, MIB } from "@/lib/base/limits";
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

const LARGE_ITEM_BYTES = 64 * KIB;
const LARGE_WRITE_TIMEOUT_MS = 12 * SECOND;

/**
 * A batched statement that all teams share. Teams take turns to fill a batch. Large items have writes of their own, of
 * which a team gets one at a time, so that they hold up neither small items nor another team's large ones. Those writes
 * call `write` with `isLarge`.
 */
export function statementSharedByTeams<Item extends { teamId: string }, Result>(
  write: (items: Item[], isLarge: boolean) => Promise<Result[]>,
  bytesOf: (item: Item) => number,
  concurrency = 1,
): (item: Item) => Promise<Result> {
  const shared = { bytesOf, groupOf: ({ teamId }: Item) => teamId };
  const writeSmall = batchedStatement((items: Item[]) => write(items, false), {
    ...shared,
    concurrency,
    maxBytes: 512 * KIB,
  });
  const writeLarge = batchedStatement((items: Item[]) => write(items, true), {
    ...shared,
    concurrency: 2,
    oneWritePerGroup: true,
    timeoutMs: LARGE_WRITE_TIMEOUT_MS,
  });
  return (item) => (bytesOf(item) > LARGE_ITEM_BYTES ? writeLarge(item) : writeSmall(item));
}
