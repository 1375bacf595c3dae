import { once } from "node:events";
import { createServer, type AddressInfo } from "node:net";
import { readMessages } from "./wire";

/** A destination that responds with 200 at once, and notes when each numbered event first came. */
export async function startSink() {
  const sink = { url: "", arrivedAt: new Map<number, number>(), duplicates: 0 };
  const server = createServer((socket) => {
    socket.unref().on("error", () => {});
    readMessages(socket, (head) => {
      const n = Number(/x-number: (\d+)/.exec(head)?.[1]);
      if (sink.arrivedAt.has(n)) sink.duplicates++;
      else sink.arrivedAt.set(n, performance.now());
      socket.write("HTTP/1.1 200 OK\r\ncontent-length: 2\r\n\r\nok");
    });
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  sink.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/hook`;
  return sink;
}
