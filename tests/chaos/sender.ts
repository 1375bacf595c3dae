import { setTimeout as sleep } from "node:timers/promises";
import { Pool } from "undici";
import { NUMBER_HEADER, type Fate, type Ledger } from "./ledger";

export interface Webhook {
  url: string;
  method?: string;
  headers: Record<string, string>;
  body: string;
}

/** The times when the hub's process is not running. Only then may a request go without a response. */
export interface Downtime {
  isDown: boolean;
  /** How many times it has gone down. */
  count: number;
}

export type Sender = ReturnType<typeof createSender>;

/** Sends requests as a vendor that never retries, and enters what happened in the ledger. */
export function createSender(origin: string, ledger: Ledger, downtime: Downtime) {
  const pool = new Pool(origin);

  /** Returns the response, or undefined if the hub was killed before it gave one. */
  async function post({ url, method = "POST", headers, body }: Webhook, n: number) {
    while (downtime.isDown) await sleep(50);
    const downBefore = downtime.count;
    const startedAt = performance.now();
    try {
      const response = await pool.request({
        path: url.slice(origin.length),
        method,
        headers: { "content-type": "application/json", ...headers, [NUMBER_HEADER]: String(n) },
        body: body || undefined,
      });
      const text = await response.body.text();
      ledger.counts.slowestMs = Math.max(ledger.counts.slowestMs, performance.now() - startedAt);
      return { status: response.statusCode, json: text.startsWith("{") ? JSON.parse(text) : {} };
    } catch (error) {
      if (downtime.count === downBefore) ledger.problem(`Request ${n} got no response from a running hub: ${error}`);
      ledger.counts.unreachable++;
      return undefined;
    }
  }

  return {
    post,
    /** Sends a genuine request, and returns its number if it was acknowledged. An exact copy reuses the number `n`. */
    async send(input: string, webhook: Webhook, fate: Fate = "forwarded", n = ledger.enter(fate, webhook.body)) {
      const response = await post(webhook, n);
      if (!response) return undefined;
      if (response.status !== 200) return void ledger.problem(`Request ${n} (${input}) got status ${response.status}.`);
      if (response.json.spooled) ledger.counts.spooled++;
      ledger.acknowledge(n, input, response.json.id);
      return n;
    },
    /** Sends a genuine request that must be accepted, and that the ledger does not follow any further. */
    async sendUnledgered(input: string, webhook: Webhook) {
      const status = (await post(webhook, -1))?.status;
      if (status && status !== 200) ledger.problem(`A request (${input}) got status ${status}.`);
    },
    /** Sends a request that must be refused, and returns the status: 401, or 503 while the database is away. */
    async forge(webhook: Webhook) {
      const n = ledger.enter("forged", webhook.body);
      const status = (await post(webhook, n))?.status;
      if (status === 401 || status === 503) ledger.counts.forged++;
      else if (status) ledger.problem(`The forged request ${n} got status ${status}.`);
      return status;
    },
  };
}
