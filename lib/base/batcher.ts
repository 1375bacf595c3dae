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
  /** A write that takes longer than this counts as failed, though it may still take effect. */
  timeoutMs: number;
}

interface QueuedItem<Item, Result> {
  item: Item;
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
    timeoutMs,
  } = options;
  const queue: QueuedItem<Item, Result>[] = [];
  let runningBatches = 0;
  /** Includes the writes that timed out and have not ended. */
  let unfinishedWrites = 0;
  let scheduled = false;

  function takeBatch(): QueuedItem<Item, Result>[] {
    let count = 1;
    let bytes = bytesOf(queue[0]!.item);
    while (count < Math.min(queue.length, maxItems)) {
      bytes += bytesOf(queue[count]!.item);
      if (bytes > maxBytes) break;
      count++;
    }
    return queue.splice(0, count);
  }

  function writeWithTimeout(items: Item[]): Promise<Result[]> {
    if (unfinishedWrites >= concurrency + MAX_TIMED_OUT_WRITES) throw databaseTimeoutError();
    const writing = write(items).finally(() => unfinishedWrites--);
    unfinishedWrites++;
    return withTimeout(timeoutMs, writing, () => {
      // The queued items have already waited for this write, so they fail now and not after a timeout of their own.
      for (const { reject } of queue.splice(0)) reject(databaseTimeoutError());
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
    while (runningBatches < concurrency && queue.length > 0) {
      runningBatches++;
      void writeBatch(takeBatch()).then(() => {
        runningBatches--;
        schedule();
      });
    }
  }

  function schedule(): void {
    if (scheduled || runningBatches >= concurrency || queue.length === 0) return;
    scheduled = true;
    setImmediate(flush);
  }

  return (item) =>
    new Promise((resolve, reject) => {
      queue.push({ item, resolve, reject });
      schedule();
    });
}
