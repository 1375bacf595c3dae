import { describe, expect, it, onTestFinished, vi } from "vitest";
import { freePort } from "@/lib/base/free-port";
import { listen } from "@/lib/http/server";

async function serve(parts) {
  const port = await freePort();
  const onError = vi.fn();
  const server = await listen({ host: "127.0.0.1", port, receive: (_, res) => res.end("received"), onError, ...parts });
  onTestFinished(server.close);
  return { ...server, onError, get: (path, headers?) => fetch(`http://127.0.0.1:${port}${path}`, { headers }) };
}

describe("the thin server", () => {
  it("passes only /in/ to the receiver, and tells pages the true peer", async () => {
    const { get } = await serve({ pages: (req, res) => res.end(req.headers["x-hookyard-peer"]) });
    expect(await (await get("/in/token/more?query")).text()).toBe("received");
    expect(await (await get("/invitations", { "x-hookyard-peer": "203.0.113.9" })).text()).toBe("127.0.0.1");
  });

  it("answers 500 when a page throws, and goes on", async () => {
    const { get, onError } = await serve({ pages: () => Promise.reject(new Error("broken")) });
    expect((await get("/")).status).toBe(500);
    expect(onError).toHaveBeenCalledOnce();
    expect((await get("/in/token")).status).toBe(200);
  });

  it("on closing refuses newcomers, and answers what is in flight", async () => {
    let waiting;
    const { get, close } = await serve({ receive: (_, res) => (waiting = res) });
    const answer = get("/in/token");
    await expect.poll(() => waiting, { timeout: 30_000 }).toBeDefined();

    const closed = close();
    await expect(get("/in/token")).rejects.toThrow();
    waiting.end("late");
    expect(await (await answer).text()).toBe("late");
    await closed;
  });
});
