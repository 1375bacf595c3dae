import { once } from "node:events";
import { createServer } from "node:http";
import { connect, type AddressInfo } from "node:net";

/** A proxy on loopback that opens tunnels to loopback, and keeps what it was asked for. */
export async function startProxy({ refuseWith = 0 } = {}) {
  const tunnels: { target: string; authorization?: string }[] = [];
  const sockets = [];
  const server = createServer().on("connect", (request, client) => {
    tunnels.push({ target: request.url!, authorization: request.headers["proxy-authorization"] });
    sockets.push(client.on("error", () => {}));
    if (refuseWith) return client.end(`HTTP/1.1 ${refuseWith} No\r\n\r\n`);
    const upstream = connect(Number(request.url!.split(":").at(-1)), "127.0.0.1", () => {
      client.write("HTTP/1.1 200 Connection established\r\n\r\n");
      client.pipe(upstream).pipe(client);
    });
    sockets.push(upstream.on("error", () => client.end("HTTP/1.1 503 Unreachable\r\n\r\n")));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    tunnels,
    close() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}
