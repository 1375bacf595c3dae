import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";

/** The paths that sometimes fail: how often, and with which response. */
const FAILURES: Record<string, { rate: number; status: number; error: string }> = {
  "/warehouse": { rate: 0.3, status: 503, error: "The stock database is busy." },
  "/accounting": { rate: 0.5, status: 500, error: "The ledger is locked." },
};

/**
 * Starts a server that stands in for the sample team's own systems. A path that is not in `FAILURES` always succeeds.
 */
export async function startDemoDestination(): Promise<{ url: string; close(): void }> {
  const server = createServer(async (req, res) => {
    req.resume();
    await sleep(10 + Math.random() * 150);
    const possible = FAILURES[req.url ?? ""];
    const failure = possible && Math.random() < possible.rate ? possible : undefined;
    res.writeHead(failure?.status ?? 200, { "content-type": "application/json" });
    res.end(JSON.stringify(failure ? { error: failure.error } : { ok: true }));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, close: () => void server.close() };
}
