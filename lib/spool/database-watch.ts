import { SECOND } from "@/lib/base/clock";
import { AppError, isAppError, messageOf } from "@/lib/base/errors";
import type { Log } from "@/lib/base/log";
import { withTimeout } from "@/lib/base/timeout";
import { isDatabaseUnavailable } from "@/lib/db/client";

export interface DatabaseWatchDeps {
  log: Log;
  /** Resolves if the database can store events, and otherwise throws or hangs. */
  probe(): Promise<void>;
  onReturn(): void;
}

/**
 * Work that has waited for the first of these starts a probe, and the database is away if that takes the second. So a
 * frozen database is noticed within the 3 s that the least patient vendors wait.
 */
const SUSPECT_AFTER_MS = 0.8 * SECOND;
const PROBE_TIMEOUT_MS = 1.5 * SECOND;
const PROBE_EVERY_MS = 250;

/** If this process was itself stalled, a response may be waiting unread when the timeout fires. */
const LAST_CHANCE_MS = 100;

const databaseAwayError = (): AppError => new AppError("unavailable", "The database is unavailable.");

/** Whether an error is the database's fault, and not that of the statement or of what it was given. */
export const isOutage = (error: unknown): boolean =>
  isAppError(error) ? error.code === "unavailable" : isDatabaseUnavailable(error);

/**
 * A circuit breaker for the database. Work that fails or waits long starts a probe. If the probe fails too, the
 * database is away: all waiting work fails at once, and no more is started until a probe succeeds.
 */
export class DatabaseWatch {
  away = false;
  /** In the order in which the work began. */
  readonly #waiting = new Set<{ since: number; fail(error: Error): void }>();
  #probing: Promise<string | undefined> | undefined;
  #checking: Promise<void> | undefined;
  #timer: NodeJS.Timeout | undefined;
  #problem: string | undefined;
  #stopped = false;

  constructor(readonly deps: DatabaseWatchDeps) {}

  /** Runs `work`, but throws as soon as the database is known to be away. The work may still take effect after that. */
  run<T>(work: () => Promise<T>): Promise<T> {
    if (this.away) return Promise.reject(databaseAwayError());
    return new Promise((resolve, reject) => {
      const running = work();
      const waiter = { since: performance.now(), fail: reject };
      this.#waiting.add(waiter);
      this.#wakeIn(SUSPECT_AFTER_MS);
      running.then(
        (result) => {
          this.#waiting.delete(waiter);
          resolve(result);
        },
        async (error) => {
          // An outage can look like any error, such as a refused login. If the probe fails, it fails this waiter.
          if (!this.away) await this.check();
          this.#waiting.delete(waiter);
          reject(error);
        },
      );
    });
  }

  /** Probes the database now, and updates `away`. */
  check(): Promise<void> {
    return (this.#checking ??= this.#probe().then((problem) => {
      this.#checking = undefined;
      if (problem === undefined) this.#markAvailable();
      else this.markAway(problem);
    }));
  }

  markAway(problem: string): void {
    if (this.#stopped) return;
    if (!this.away || problem !== this.#problem) {
      this.deps.log.warn({ problem }, "the database is unavailable, so verified requests go to the spool");
    }
    this.away = true;
    this.#problem = problem;
    this.#failWaiting();
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#wakeIn(PROBE_EVERY_MS);
  }

  stop(): void {
    this.#stopped = true;
    this.away = true;
    clearTimeout(this.#timer);
    this.#failWaiting();
  }

  #failWaiting(): void {
    for (const { fail } of this.#waiting) fail(databaseAwayError());
    this.#waiting.clear();
  }

  #markAvailable(): void {
    if (!this.away || this.#stopped) return;
    this.away = false;
    this.deps.log.info("the database is available again");
    this.deps.onReturn();
  }

  /** Resolves to what is wrong, if anything. A probe that hangs is waited for again, so that they do not pile up. */
  async #probe(): Promise<string | undefined> {
    const probing = (this.#probing ??= this.deps
      .probe()
      .then(() => undefined, messageOf)
      .finally(() => (this.#probing = undefined)));
    await withTimeout(PROBE_TIMEOUT_MS, probing, () => undefined);
    return withTimeout(LAST_CHANCE_MS, probing, () => "It does not respond.");
  }

  #wakeIn(milliseconds: number): void {
    if (!this.#stopped) this.#timer ??= setTimeout(() => void this.#wake(), milliseconds).unref();
  }

  async #wake(): Promise<void> {
    this.#timer = undefined;
    const [oldest] = this.#waiting;
    if (!oldest && !this.away) return;
    const remainingMs = oldest ? oldest.since + SUSPECT_AFTER_MS - performance.now() : 0;
    if (remainingMs > 0) return this.#wakeIn(remainingMs);
    await this.check();
    this.#wakeIn(PROBE_EVERY_MS);
  }
}
