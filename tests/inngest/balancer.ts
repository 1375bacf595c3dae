import { once } from "node:events";
import { createServer, request } from "node:http";
import type { AddressInfo } from "node:net";

/** A round-robin load balancer for hubs. `runsAt` collects the origins that have run an Inngest function. */
export async function startBalancer(origins: string[]) {
  const runsAt = new Set<string>();
  const turns = { run: 0, other: 0 };
  const server = createServer((req, res) => {
    const kind = req.url.startsWith("/api/inngest") ? "run" : "other";
    const origin = origins[turns[kind]++ % origins.length];
    const onward = request(origin + req.url, { method: req.method, headers: req.headers }, (response) => {
      if (kind === "run" && response.statusCode < 300) runsAt.add(origin);
      response.pipe(res.writeHead(response.statusCode, response.headers));
    });
    req.pipe(onward.on("error", () => res.destroy()));
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  return { origin: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, runsAt };
}
