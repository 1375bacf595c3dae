import { AppError } from "./errors";
import { withTimeout } from "./timeout";

export interface BatchOptions<Item, Result> {
  /** All or nothing, with a result for each item in the same order. */
  write(items: Item[]): Promise<Result[]>;
  /** Whether an error could be one item's fault. The batch is then split, until that item fails alone. */
  mayBeOneItem(error: unknown): boolean;
  /** How many writes may run at once. */
  concurrency: number;
  maxItems: number;
  /** An item that is larger than this is written alone. */
  maxBytes?: number;
  bytesOf?(item: Item): number;
  /** After this a write counts as failed, though it may still take effect. */
  timeoutMs: number;
}

interface Waiting<Item, Result> {
  item: Item;
  resolve(result: Result): void;
  reject(error: unknown): void;
}

/** Writes that timed out still hold their items, so only this many are left hanging. */
const MAX_HANGING = 6;

const tooSlow = () => new AppError("unavailable", "The database did not answer in time.");

/** Items that are added while the lanes are busy share the next write. An item added alone waits for nothing. */
export function createBatcher<Item, Result>(options: BatchOptions<Item, Result>): (item: Item) => Promise<Result> {
  const { write, mayBeOneItem, concurrency, maxItems, maxBytes = Infinity, bytesOf = () => 0, timeoutMs } = options;
  const queue: Waiting<Item, Result>[] = [];
  let [busy, unfinished, scheduled] = [0, 0, false];

  function take(): Waiting<Item, Result>[] {
    let [count, bytes] = [1, bytesOf(queue[0]!.item)];
    while (count < Math.min(queue.length, maxItems) && (bytes += bytesOf(queue[count]!.item)) <= maxBytes) count++;
    return queue.splice(0, count);
  }

  function writeInTime(items: Item[]): Promise<Result[]> {
    if (unfinished >= concurrency + MAX_HANGING) throw tooSlow();
    const writing = write(items).finally(() => unfinished--);
    unfinished++;
    return withTimeout(timeoutMs, writing, () => {
      // Those behind it have waited too, and are better told now than after a wait of their own.
      for (const { reject } of queue.splice(0)) reject(tooSlow());
      throw tooSlow();
    });
  }

  async function settle(batch: Waiting<Item, Result>[]): Promise<void> {
    try {
      const results = await writeInTime(batch.map(({ item }) => item));
      batch.forEach(({ resolve }, index) => resolve(results[index]!));
    } catch (error) {
      if (batch.length === 1 || error instanceof AppError || !mayBeOneItem(error)) {
        return batch.forEach(({ reject }) => reject(error));
      }
      await settle(batch.slice(0, batch.length >> 1));
      await settle(batch.slice(batch.length >> 1));
    }
  }

  function flush(): void {
    scheduled = false;
    while (busy < concurrency && queue.length > 0) {
      busy++;
      void settle(take()).then(() => {
        busy--;
        schedule();
      });
    }
  }

  function schedule(): void {
    if (scheduled || busy >= concurrency || queue.length === 0) return;
    scheduled = true;
    setImmediate(flush);
  }

  return (item) =>
    new Promise((resolve, reject) => {
      queue.push({ item, resolve, reject });
      schedule();
    });
}
