import { AppError, databaseTimeoutError } from "./errors";
import { withTimeout } from "./timeout";

export interface BatchOptions<Item, Result> {
  /** Writes all of the items or none of them, and returns a result for each item in the same order. */
  write(items: Item[]): Promise<Result[]>;
  /** Whether a single item could have caused this error. If so, the batch is halved until that item fails alone. */
  mayBeCausedByOneItem(error: unknown): boolean;
  /** How many writes may run at once. */
  concurrency: number;
  maxItems: number;
  /** An item that is larger than this is written alone. */
  maxBytes?: number;
  bytesOf?(item: Item): number;
  /** Groups take turns to add an item to a batch, so that one group's backlog does not delay another's items. */
  groupOf?(item: Item): string;
  /** If true, a group's items are in at most one running write, which leaves the other writes to the other groups. */
  oneWritePerGroup?: boolean;
  /** A write that takes longer than this counts as failed, though it may still take effect. */
  timeoutMs: number;
}

interface QueuedItem<Item, Result> {
  item: Item;
  group: string;
  resolve(result: Result): void;
  reject(error: unknown): void;
}

/**
 * A write that timed out keeps its items in memory until it ends, so no new write starts while this many are pending.
 */
const MAX_TIMED_OUT_WRITES = 6;

/**
 * Returns a function that queues an item for writing. Items that are added while `concurrency` writes are running share
 * the next write. When fewer are running, an item is written without waiting for others.
 */
export function createBatcher<Item, Result>(options: BatchOptions<Item, Result>): (item: Item) => Promise<Result> {
  const {
    write,
    mayBeCausedByOneItem,
    concurrency,
    maxItems,
    maxBytes = Infinity,
    bytesOf = () => 0,
    groupOf = () => "",
    oneWritePerGroup = false,
    timeoutMs,
  } = options;
  /** Each group's items in order of arrival. The group whose turn is next comes first, and no queue is empty. */
  const queues = new Map<string, QueuedItem<Item, Result>[]>();
  const busyGroups = new Set<string>();
  let runningBatches = 0;
  /** Includes the writes that timed out and have not ended. */
  let unfinishedWrites = 0;
  let scheduled = false;

  function takeBatch(): QueuedItem<Item, Result>[] {
    const batch: QueuedItem<Item, Result>[] = [];
    let bytes = 0;
    // A group that is set again moves to the end of the map, where this loop reaches it once more.
    for (const [group, queue] of queues) {
      if (busyGroups.has(group)) continue;
      bytes += bytesOf(queue[0]!.item);
      if (batch.length > 0 && (batch.length >= maxItems || bytes > maxBytes)) break;
      batch.push(queue.shift()!);
      queues.delete(group);
      if (queue.length > 0) queues.set(group, queue);
    }
    return batch;
  }

  function writeWithTimeout(items: Item[]): Promise<Result[]> {
    if (unfinishedWrites >= concurrency + MAX_TIMED_OUT_WRITES) throw databaseTimeoutError();
    const writing = write(items).finally(() => unfinishedWrites--);
    unfinishedWrites++;
    return withTimeout(timeoutMs, writing, () => {
      // The queued items have already waited for this write, so they fail now and not after a timeout of their own.
      for (const { reject } of [...queues.values()].flat()) reject(databaseTimeoutError());
      queues.clear();
      throw databaseTimeoutError();
    });
  }

  async function writeBatch(batch: QueuedItem<Item, Result>[]): Promise<void> {
    try {
      const results = await writeWithTimeout(batch.map(({ item }) => item));
      batch.forEach(({ resolve }, index) => resolve(results[index]!));
    } catch (error) {
      if (batch.length === 1 || error instanceof AppError || !mayBeCausedByOneItem(error)) {
        return batch.forEach(({ reject }) => reject(error));
      }
      const middle = Math.floor(batch.length / 2);
      await writeBatch(batch.slice(0, middle));
      await writeBatch(batch.slice(middle));
    }
  }

  function flush(): void {
    scheduled = false;
    while (runningBatches < concurrency) {
      const batch = takeBatch();
      if (batch.length === 0) return;
      runningBatches++;
      if (oneWritePerGroup) for (const { group } of batch) busyGroups.add(group);
      void writeBatch(batch).then(() => {
        runningBatches--;
        if (oneWritePerGroup) for (const { group } of batch) busyGroups.delete(group);
        schedule();
      });
    }
  }

  function schedule(): void {
    if (scheduled || runningBatches >= concurrency || queues.size === 0) return;
    scheduled = true;
    setImmediate(flush);
  }

  return (item) =>
    new Promise((resolve, reject) => {
      const group = groupOf(item);
      const queue = queues.get(group) ?? [];
      queue.push({ item, group, resolve, reject });
      queues.set(group, queue);
      schedule();
    });
}
