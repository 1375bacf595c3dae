import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { DAY, HOUR, SECOND } from "@/lib/base/clock";

const ACCOUNTING_OUTAGE = { startedAgo: 3 * DAY + 4 * HOUR, lasts: 3 * HOUR };

/** The warehouse refuses one first attempt in this many, and accepts every retry. */
const WAREHOUSE_BUSY_EVERY = 40;

/**
 * Starts a server that stands in for the sample team's own systems. It takes the time of a request from its
 * `webhook-timestamp`, so that it responds to the attempts of the past week as it would have then.
 */
export async function startDemoDestination(now: Date): Promise<{ url: string; close(): void }> {
  const outageStart = now.getTime() - ACCOUNTING_OUTAGE.startedAgo;
  let firstAttempts = 0;

  function failureOf(path: string | undefined, at: number, attempt: number): [status: number, error: string] | null {
    if (path === "/accounting" && at >= outageStart && at < outageStart + ACCOUNTING_OUTAGE.lasts)
      return [500, "The ledger is locked."];
    if (path === "/warehouse" && attempt === 1 && ++firstAttempts % WAREHOUSE_BUSY_EVERY === 0)
      return [503, "The stock database is busy."];
    return null;
  }

  const server = createServer((req, res) => {
    req.resume();
    const at = Number(req.headers["webhook-timestamp"]) * SECOND;
    const failure = failureOf(req.url, at, Number(req.headers["hookyard-attempt"]));
    res.writeHead(failure?.[0] ?? 200, { "content-type": "application/json" });
    res.end(JSON.stringify(failure ? { error: failure[1] } : { ok: true }));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, close: () => void server.close() };
}
