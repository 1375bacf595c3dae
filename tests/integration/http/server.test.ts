import { describe, expect, it, onTestFinished, vi } from "vitest";
import { freePort } from "@/lib/base/free-port";
import { listen } from "@/lib/http/server";

async function serve(options) {
  const port = await freePort();
  const onError = vi.fn();
  const server = await listen({
    host: "127.0.0.1",
    port,
    receive: (_, res) => res.end("received"),
    onError,
    ...options,
  });
  onTestFinished(server.close);
  return { ...server, onError, get: (path, headers?) => fetch(`http://127.0.0.1:${port}${path}`, { headers }) };
}

describe("the HTTP server", () => {
  it("passes only /in/ to the webhook handler, and tells pages the caller's real address", async () => {
    const { get } = await serve({ pages: (req, res) => res.end(req.headers["x-hookyard-peer"]) });
    expect(await (await get("/in/token/more?query")).text()).toBe("received");
    expect(await (await get("/invitations", { "x-hookyard-peer": "203.0.113.9" })).text()).toBe("127.0.0.1");
  });

  it("responds with 500 when a page throws, and keeps running", async () => {
    const { get, onError } = await serve({ pages: () => Promise.reject(new Error("broken")) });
    expect((await get("/")).status).toBe(500);
    expect(onError).toHaveBeenCalledOnce();
    expect((await get("/in/token")).status).toBe(200);
  });

  it("refuses new connections while closing, and finishes the requests in flight", async () => {
    let waiting;
    const { get, close } = await serve({ receive: (_, res) => (waiting = res) });
    const response = get("/in/token");
    await expect.poll(() => waiting, { timeout: 30_000 }).toBeDefined();

    const closed = close();
    await expect(get("/in/token")).rejects.toThrow();
    waiting.end("late");
    expect(await (await response).text()).toBe("late");
    await closed;
  });
});
