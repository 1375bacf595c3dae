import { setTimeout as sleep } from "node:timers/promises";
import { send } from "../support/client";
import type { Call } from "../support/destination";

const SENDERS = 32;
const FORGED_EVERY = 50;

const bodyOf = (n: number) => JSON.stringify({ n, order: `order-${n}`, padding: String(n).repeat(100) });

/** What vendors were told, and what the destination took. */
export function createLedger() {
  const acknowledged = new Map<number, string>();
  const arrived = new Map<number, string>();
  const counts = { duplicates: 0, unavailable: 0, unreachable: 0, forged: 0, slowestRefusalMs: 0 };
  const faults: string[] = [];
  let next = 0;

  /** Sends an event until it gets a response that settles it, as a vendor that retries would. */
  async function deliver(connection: { url: string }, n: number): Promise<void> {
    const forged = n % FORGED_EVERY === 0;
    for (; ; await sleep(100)) {
      const startedAt = performance.now();
      const response = await send(connection, bodyOf(n), {
        id: `event-${n}`,
        ...(forged && { secret: "forged" }),
      }).catch(() => undefined);
      if (!response) counts.unreachable++;
      else if (response.status === 503 && response.headers["retry-after"]) {
        counts.unavailable++;
        counts.slowestRefusalMs = Math.max(counts.slowestRefusalMs, performance.now() - startedAt);
      } else if (response.status !== (forged ? 401 : 200))
        return void faults.push(`Event ${n} got status ${response.status}.`);
      else return void (forged ? counts.forged++ : acknowledged.set(n, response.json.id));
    }
  }

  return {
    acknowledged,
    counts,
    /** Resolves when `enough` holds and every event that was begun is settled. */
    async sendUntil(connection: { url: string }, enough: () => boolean) {
      const sender = async () => {
        while (!enough()) await deliver(connection, ++next);
      };
      await Promise.all(Array.from({ length: SENDERS }, sender));
    },
    take({ body, headers }: Call): void {
      const { n } = JSON.parse(body.toString());
      if (n % FORGED_EVERY === 0) faults.push(`The forged event ${n} was forwarded.`);
      if (body.toString() !== bodyOf(n)) faults.push(`Event ${n} arrived changed.`);
      if (!arrived.has(n)) arrived.set(n, headers["webhook-id"]);
      else if (arrived.get(n) === headers["webhook-id"]) counts.duplicates++;
      else faults.push(`Event ${n} arrived under two ids.`);
    },
    /** Those that were got status 200 and have not arrived under the id in that response. */
    missing: () => [...acknowledged].filter(([n, id]) => arrived.get(n) !== id).map(([n]) => n),
    faults,
  };
}
