import { once } from "node:events";
import { connect, createServer, type AddressInfo, type Socket } from "node:net";

/** A TCP relay to a database on loopback, which can be cut. `url` is the database's URL through it. */
export async function startDatabaseRelay(databaseUrl: string) {
  const sockets = new Set<Socket>();
  let state: "open" | "cut" | "silent" | "holding" = "open";
  const keep = (socket: Socket) => {
    sockets.add(socket);
    return socket
      .setNoDelay(true)
      .on("error", () => {})
      .on("close", () => sockets.delete(socket));
  };
  const server = createServer((near) => {
    keep(near);
    if (state === "cut") return near.resetAndDestroy();
    if (state === "silent") return near.resume();
    const far = keep(connect(Number(new URL(databaseUrl).port), "127.0.0.1"));
    for (const [from, to] of [
      [near, far],
      [far, near],
    ])
      from.pipe(to).on("close", () => lost.has(from) || from.destroy());
    toClients.add(near.on("close", () => toClients.delete(near)));
    if (state === "holding") near.cork();
  });
  const toClients = new Set<Socket>();
  const lost = new WeakSet<Socket>();
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  return {
    url: Object.assign(new URL(databaseUrl), { port: (server.address() as AddressInfo).port }).href,
    /** Ends every connection, and refuses new ones. */
    cut() {
      state = "cut";
      for (const socket of sockets) socket.destroy();
    },
    /** Discards all traffic from now on, without closing either end. These connections stay dead after `restore`. */
    silence() {
      state = "silent";
      for (const socket of sockets) lost.add(socket.unpipe().resume());
    },
    /** Passes statements on, but holds their responses back until `restore`. To a client, the database is frozen. */
    holdResponses() {
      state = "holding";
      for (const socket of toClients) socket.cork();
    },
    restore() {
      if (state === "holding") for (const socket of toClients) socket.uncork();
      state = "open";
    },
  };
}
