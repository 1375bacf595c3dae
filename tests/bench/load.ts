import { once } from "node:events";
import { connect } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { requestOf } from "./events";
import { readMessages } from "./wire";

const SOCKETS = 64;

export interface Load {
  /** Taken in turn. */
  urls: string[];
  seconds?: number;
  count?: number;
  /** Requests a second, each timed from when it was due. Without it, each socket sends as soon as it has its response. */
  rate?: number;
  /** The sockets wait while this holds. */
  holdBack?(sent: number): boolean;
}

let next = 0;

/** Every event of a run has a number of its own. Any response but 200 ends the benchmark. */
export async function drive({ urls, seconds = Infinity, count = Infinity, rate, holdBack }: Load) {
  const paths = urls.map((url) => new URL(url).pathname);
  const sockets = Array.from({ length: SOCKETS }, () => connect(Number(new URL(urls[0]).port), "127.0.0.1"));
  await Promise.all(sockets.map((socket) => once(socket, "connect")));
  const [first, startedAt, responseMs] = [next, performance.now(), [] as number[]];
  const dueAt = (n: number) => startedAt + ((n - first) * 1000) / rate;

  async function run(socket: (typeof sockets)[number]) {
    let onResponse = (_head: string) => {};
    readMessages(socket, (head) => onResponse(head));
    socket.on("error", () => {}).on("close", () => onResponse("the connection closed"));
    while (next - first < count && (rate ? dueAt(next) : performance.now()) - startedAt < seconds * 1000) {
      if (holdBack?.(next - first)) {
        await sleep(5);
        continue;
      }
      const n = next++;
      if (rate && dueAt(n) > performance.now()) await sleep(dueAt(n) - performance.now());
      socket.write(requestOf(n, paths[n % paths.length]), "latin1");
      const head = await new Promise<string>((resolve) => (onResponse = resolve));
      if (!head.startsWith("HTTP/1.1 200")) throw new Error(`Event ${n} was not taken: ${head.split("\r")[0]}`);
      if (rate) responseMs.push(performance.now() - dueAt(n));
    }
    socket.destroy();
  }

  await Promise.all(sockets.map(run));
  return { first, count: next - first, startedAt, seconds: (performance.now() - startedAt) / 1000, responseMs, dueAt };
}
