import { once } from "node:events";
import http from "node:http";
import https from "node:https";
import net from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { describe, expect, onTestFinished, test } from "vitest";
import { createOutbound, type Post } from "@/lib/net/outbound";
import { startProxy } from "@/tests/support/proxy";
import { certificateFor, trust } from "@/tests/support/certificate";

const LONG_WAIT = { timeout: 60_000 };

function client(options = {}) {
  const outbound = createOutbound({ allowPrivate: ["127.0.0.1/32"], lookup: async () => ["127.0.0.1"], ...options });
  onTestFinished(() => outbound.close());
  const defaults = { headers: {}, body: Buffer.from("{}"), timeoutMs: 100_000, maxResponseBytes: 1000 };
  return { ...outbound, post: (url: string, rest: Partial<Post> = {}) => outbound.post({ url, ...defaults, ...rest }) };
}

async function listen(server: net.Server) {
  const sockets: net.Socket[] = [];
  server.on("connection", (socket) => sockets.push(socket.on("error", () => {})));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  const { port } = server.address() as net.AddressInfo;
  return { port, sockets, url: `http://127.0.0.1:${port}/hush?hush` };
}

async function serve(
  respond: (response: http.ServerResponse, n: number) => unknown = (response) => response.end("ok"),
) {
  const calls = [];
  const server = http.createServer(async (request, response) => {
    calls.push({ url: request.url, headers: request.headers, body: await buffer(request) });
    respond(response, calls.length);
  });
  return { calls, ...(await listen(server)) };
}

const serveBytes = (respond: (socket: net.Socket) => unknown) =>
  listen(net.createServer((socket) => socket.once("data", () => respond(socket))));

function drip(stream: net.Socket | http.ServerResponse, drop: string) {
  const timer = setInterval(() => stream.write(drop), 20);
  stream.on("close", () => clearInterval(timer));
}

describe("a request", () => {
  test("arrives byte for byte, and its response comes back", async () => {
    const { url, port, calls } = await serve((response) =>
      response.writeHead(201, { "X-Many": ["a", "b"] }).end("made"),
    );
    const body = Buffer.from([0, 255, 13, 10]);
    const headers = {
      "x-city": "M\xfcnchen\xff",
      host: "other.example.com",
      "content-length": "99",
      expect: "100-continue",
    };
    const result = await client().post(`${url}#part`, { headers, body });
    expect(result).toMatchObject({
      statusCode: 201,
      headers: { "x-many": "a, b" },
      body: Buffer.from("made"),
      truncated: false,
    });
    expect(calls).toMatchObject([
      { url: "/hush?hush", body, headers: { "x-city": "M\xfcnchen\xff", host: `127.0.0.1:${port}` } },
    ]);
  });

  test("sends the URL's credentials as Basic auth, unless it has its own", async () => {
    const { port, calls } = await serve();
    const { post } = client();
    await post(`http://ops:p%40ss%@127.0.0.1:${port}/`);
    await post(`http://ops:pass@127.0.0.1:${port}/`, { headers: { authorization: "Bearer own" } });
    expect(calls.map((call) => call.headers.authorization)).toEqual([`Basic ${btoa("ops:p@ss%")}`, "Bearer own"]);
  });

  test("has Hookyard's User-Agent, unless it sets its own", async () => {
    const { url, calls } = await serve();
    const { post } = client();
    await post(url);
    await post(url, { headers: { "user-agent": "Vendor/1" } });
    expect(calls.map((call) => call.headers["user-agent"])).toEqual(["Hookyard", "Vendor/1"]);
  });

  test("of 10 MiB arrives whole", async () => {
    const { url, calls } = await serve();
    const body = Buffer.alloc(10 << 20, "abcdefg");
    expect(await client().post(url, { body })).toMatchObject({ statusCode: 200 });
    expect(calls[0].body.equals(body)).toBe(true);
  });

  test("with a line break in a header is not sent", async () => {
    const { url, calls } = await serve();
    expect(await client().post(url, { headers: { "x-a": "1\r\nx-b: 2" } })).toEqual({
      error: expect.stringContaining("headers"),
    });
    expect(calls).toEqual([]);
  });

  test.each([301, 302, 303, 307, 308])("does not follow a %i", async (statusCode) => {
    const { url, calls } = await serve((response) => response.writeHead(statusCode, { location: "/next" }).end());
    expect(await client().post(url)).toMatchObject({ statusCode });
    expect(calls).toHaveLength(1);
  });
});

describe("the SSRF guard checks the address again on connecting", () => {
  test("for a literal address, and for a name that has moved since it was saved", async () => {
    const { url, port, sockets } = await serve();
    let addresses: string[] = [];
    const { check, post } = client({ allowPrivate: [], lookup: async () => addresses });
    const named = `http://moved.example.com:${port}/`;
    expect(await check(named)).toBeUndefined();
    addresses = ["127.0.0.1"];
    for (const target of [named, url, `http://[::ffff:127.0.0.1]:${port}/`, `https://127.0.0.1:${port}/`]) {
      expect(await post(target)).toEqual({ error: expect.stringContaining("ALLOW_PRIVATE_DESTINATIONS") });
    }
    expect(sockets).toEqual([]);
  });

  test("and an allowed one is reached under its name", async () => {
    const { port, calls } = await serve();
    expect(await client().post(`http://inner.example.com:${port}/`)).toMatchObject({ statusCode: 200 });
    expect(calls[0].headers.host).toBe(`inner.example.com:${port}`);
  });
});

describe("the status is the result, whatever happens to the body", () => {
  test.each([
    [1000, false],
    [1001, true],
    [5_000_000, true],
  ])("with a body of %i bytes", async (size, truncated) => {
    const { url } = await serve((response) => response.end(Buffer.alloc(size, 255)));
    expect(await client().post(url)).toMatchObject({ statusCode: 200, body: Buffer.alloc(1000, 255), truncated });
  });

  test("with a body that floods without end", async () => {
    const flood = new Readable({ read: () => flood.push(Buffer.alloc(65_536)) });
    const { url, sockets } = await serve((response) => flood.pipe(response.writeHead(500)));
    expect(await client().post(url)).toMatchObject({ statusCode: 500, body: Buffer.alloc(1000), truncated: true });
    await expect.poll(() => sockets[0].destroyed, LONG_WAIT).toBe(true);
  });

  test("with a body that drips without end", async () => {
    const { url } = await serve((response) => drip(response, "."));
    const result = await client().post(url, { timeoutMs: 1_000_000, bodyWaitMs: 100, maxResponseBytes: 1e9 });
    expect(result).toMatchObject({ statusCode: 200, truncated: true });
  });

  test("when it comes before the request has been read", async () => {
    const { url } = await serveBytes((socket) => socket.pause().write("HTTP/1.1 413 No\r\ncontent-length: 0\r\n\r\n"));
    expect(await client().post(url, { body: Buffer.alloc(10 << 20) })).toMatchObject({ statusCode: 413 });
  });

  test("with a body that never ends, whose connection is then closed", async () => {
    const { url, sockets } = await serve((response) => response.write("begun"));
    const result = await client().post(url, { timeoutMs: 1_000_000 });
    expect(result).toMatchObject({ statusCode: 200, body: Buffer.from("begun"), truncated: true });
    await expect.poll(() => sockets[0].destroyed, LONG_WAIT).toBe(true);
  });

  test.each([
    ["breaks off", "HTTP/1.1 202 OK\r\ncontent-length: 50\r\n\r\nhalf"],
    ["is not valid chunks", "HTTP/1.1 202 OK\r\ntransfer-encoding: chunked\r\n\r\nzz\r\n"],
    ["ends with the connection", "HTTP/1.0 202 OK\r\n\r\nall"],
    ["follows early hints", "HTTP/1.1 103 Hints\r\n\r\nHTTP/1.1 202 OK\r\ncontent-length: 0\r\n\r\n"],
    ["is not the gzip that it claims", "HTTP/1.1 202 OK\r\ncontent-encoding: gzip\r\ncontent-length: 2\r\n\r\nno"],
    ["is longer than it said", "HTTP/1.1 202 OK\r\ncontent-length: 1\r\n\r\nmore than one"],
  ])("with a body that %s", async (_, bytes) => {
    const { url } = await serveBytes((socket) => socket.end(bytes));
    expect(await client().post(url)).toMatchObject({ statusCode: 202 });
  });
});

describe("a failure is named in plain words, without the path", () => {
  test.each([
    ["reset the connection before it responded.", (socket) => socket.resetAndDestroy()],
    ["closed the connection before it responded.", (socket) => socket.end()],
    [
      "sent a response that was not requested, such as a change of protocol.",
      (socket) => socket.end("HTTP/1.1 101 Switching Protocols\r\nconnection: upgrade\r\nupgrade: other\r\n\r\n"),
    ],
    ["responded with something that is not HTTP.", (socket) => socket.end("220 ready\r\n")],
    [
      "responded with headers that are too large.",
      (socket) => socket.end(`HTTP/1.1 200 OK\r\nx: ${"a".repeat(70_000)}\r\n\r\n`),
    ],
  ])("%s", async (words, respond) => {
    const { url, port, sockets } = await serveBytes(respond);
    expect(await client().post(url)).toEqual({ error: `127.0.0.1:${port} ${words}` });
    expect(sockets).toHaveLength(1);
  });

  test("DNS", async () => {
    const result = await client({ lookup: async () => [] }).post("https://gone.example.com/hush");
    expect(result).toEqual({ error: "The name gone.example.com was not found in DNS." });
  });

  test("TLS to a server that does not support it", async () => {
    const { port } = await serve();
    const result = await client().post(`https://localhost:${port}/`);
    expect(result).toEqual({ error: expect.stringContaining("does not support TLS") });
  });

  test.each([
    ["headers that never end", "HTTP/1.1 200 OK\r\nx: ", "a"],
    ["hints that never end", "", "HTTP/1.1 103 Hints\r\n\r\n"],
  ])("%s, which do not put off the timeout", async (_, first, drop) => {
    const { url } = await serveBytes((socket) => {
      socket.write(first);
      drip(socket, drop);
    });
    expect(await client().post(url, { timeoutMs: 300 })).toEqual({ error: expect.stringMatching(/^Timed out/) });
  });

  test("silence", async () => {
    const { url } = await serve(() => {});
    expect(await client().post(url, { timeoutMs: 200 })).toEqual({
      error: expect.stringMatching(/^Timed out: .*:\d+ within 0.2 s\.$/),
    });
  });

  test("a lookup that outlasts the timeout, after which the request is never sent", async () => {
    const { port, calls, sockets } = await serve();
    let resolved;
    const { post } = client({ lookup: () => new Promise((resolve) => (resolved = resolve)) });
    expect(await post(`http://slow.example.com:${port}/`, { timeoutMs: 50 })).toEqual({
      error: expect.stringContaining("no connection"),
    });
    await expect.poll(() => resolved, LONG_WAIT).toBeDefined();
    resolved(["127.0.0.1"]);
    await expect.poll(() => sockets[0]?.destroyed, LONG_WAIT).toBe(true);
    expect(calls).toEqual([]);
  });

  test("closing, during a call and after", async () => {
    const { url, calls } = await serve(() => {});
    const { post, close } = client();
    const underWay = post(url);
    await expect.poll(() => calls.length, LONG_WAIT).toBe(1);
    await close();
    for (const result of [await underWay, await post(url)])
      expect(result).toEqual({ error: expect.stringContaining("The hub stopped") });
  });
});

describe("connections", () => {
  test("are used again", async () => {
    const { url, sockets } = await serve();
    const { post } = client();
    for (let n = 0; n < 30; n++) expect(await post(url)).toMatchObject({ statusCode: 200 });
    expect(sockets.length).toBeLessThan(10);
  });

  test.each(["destroy", "resetAndDestroy"])(
    "that the peer drops (%s) just as a request is sent do not cause a failed attempt",
    async (drop) => {
      let dropped = 0;
      const { url } = await serveBytes((socket) => {
        socket.write("HTTP/1.1 200 OK\r\ncontent-length: 0\r\n\r\n");
        socket.on("data", (bytes) => {
          if (!bytes.includes("POST")) return;
          dropped++;
          socket[drop]();
        });
      });
      const { post } = client();
      for (let n = 0; n < 6; n++) expect(await post(url)).toMatchObject({ statusCode: 200 });
      expect(dropped).toBeGreaterThan(0);
    },
  );

  test("are not a bottleneck for calls at the same time", async () => {
    const held: http.ServerResponse[] = [];
    const { url } = await serve((response) => {
      held.push(response);
      if (held.length === 100) held.forEach((each) => each.end());
    });
    const { post } = client();
    const results = await Promise.all(Array.from({ length: 100 }, () => post(url)));
    expect(results).toMatchObject(Array(100).fill({ statusCode: 200 }));
  });
});

describe("over TLS", () => {
  const host = "hooks.example.com";

  async function postTo(certificate) {
    const names: string[] = [];
    const { port } = await listen(
      https.createServer(certificate, (request, response) => response.end(`${names.push(request.socket.servername)}`)),
    );
    return { names, result: await client().post(`https://${host}:${port}/`) };
  }

  test("the certificate is asked for and checked by the URL's name", async () => {
    const certificate = certificateFor(host);
    trust(certificate);
    expect(await postTo(certificate)).toMatchObject({ names: [host], result: { statusCode: 200 } });
  });

  test.each([
    ["has expired", certificateFor(host, { until: 2021 })],
    ["is not valid yet", certificateFor(host, { from: 2998 })],
    ["is for another name", certificateFor("other.example.com")],
  ])("nothing is sent when the certificate %s", async (words, certificate) => {
    trust(certificate);
    expect(await postTo(certificate)).toEqual({ names: [], result: { error: expect.stringContaining(words) } });
  });

  test("nor when it is self-signed", async () => {
    const result = { error: expect.stringContaining("is self-signed") };
    expect(await postTo(certificateFor(host))).toEqual({ names: [], result });
  });
});

describe("an early response", () => {
  test("of 100 Continue is read past on every request of a connection, and a body that looks like one is kept", async () => {
    const body = "HTTP/1.1 100 Continue\r\n\r\n";
    const { url, sockets } = await serve(async (response) => {
      response.writeContinue();
      response.writeEarlyHints({ link: "</a>; rel=preload" });
      response.writeContinue();
      response.writeHead(200, { "content-length": body.length }).flushHeaders();
      await sleep(5);
      response.end(body);
    });
    const { post } = client();
    for (let n = 0; n < 3; n++) {
      expect(await post(url)).toMatchObject({ statusCode: 200, body: Buffer.from(body) });
      await sleep(5);
    }
    expect(sockets.length).toBeLessThan(3);
  });

  test("of 100 Continue may arrive a byte at a time", async () => {
    const { url } = await serveBytes(async (socket) => {
      for (const byte of "HTTP/1.1 100 Continue\r\n\r\n") await sleep(2, socket.setNoDelay().write(byte));
      socket.end("HTTP/1.1 204 No Content\r\n\r\n");
    });
    expect(await client().post(url)).toMatchObject({ statusCode: 204 });
  });

  test("of 413 is the result, although the server closes while the body is going out", async () => {
    // The server needs its own thread, so that it can close the connection in the middle of a write.
    const source = `const server = require("node:net").createServer((socket) => socket.once("data", () => {
        socket.write("HTTP/1.1 413 Too Large\\r\\ncontent-length: 0\\r\\n\\r\\n", () => socket.destroy());
      })).listen(0, "127.0.0.1", () => require("node:worker_threads").parentPort.postMessage(server.address().port));`;
    const worker = new Worker(source, { eval: true });
    onTestFinished(async () => void (await worker.terminate()));
    const [port] = await once(worker, "message");
    const { post } = client();
    const body = Buffer.alloc(10_000_000);
    for (let n = 0; n < 20; n++)
      expect(await post(`http://127.0.0.1:${port}`, { body })).toMatchObject({ statusCode: 413 });
  });
});

describe("a client certificate", () => {
  test("is presented only by the calls that have it", async () => {
    const own = certificateFor("hooks.example.com");
    const [first, second] = [certificateFor("first"), certificateFor("second")];
    trust(own);
    const server = https.createServer(
      { ...own, requestCert: true, ca: [first.cert, second.cert] },
      (request, response) => response.end(request.socket.getPeerCertificate().subject.CN),
    );
    const url = `https://hooks.example.com:${(await listen(server)).port}/`;
    const { post } = client();
    expect(await post(url, { clientCertificate: first })).toMatchObject({ body: Buffer.from("first") });
    expect(await post(url, { clientCertificate: second })).toMatchObject({ body: Buffer.from("second") });
    expect(await post(url)).toHaveProperty("error");
  });
});

describe("through a proxy", () => {
  async function proxied(options = {}, credentials = "") {
    const proxy = await startProxy(options);
    onTestFinished(proxy.close);
    return { proxy, ...client({ proxy: proxy.url.replace("//", `//${credentials}`) }) };
  }

  test("the tunnel leads to the address that was checked, and the request keeps its name", async () => {
    const { port, calls } = await serve();
    const { proxy, post } = await proxied({}, "hub:p%40ss@");
    expect(await post(`http://hooks.example.com:${port}/`)).toMatchObject({ statusCode: 200 });
    expect(proxy.tunnels).toEqual([{ target: `127.0.0.1:${port}`, authorization: `Basic ${btoa("hub:p@ss")}` }]);
    expect(calls[0].headers.host).toBe(`hooks.example.com:${port}`);
    expect(calls[0].headers).not.toHaveProperty("proxy-authorization");
  });

  test("TLS is checked against the destination's name", async () => {
    const certificate = certificateFor("hooks.example.com");
    trust(certificate);
    const { port } = await listen(https.createServer(certificate, (_request, response) => response.end()));
    const { post } = await proxied();
    expect(await post(`https://hooks.example.com:${port}/`)).toMatchObject({ statusCode: 200 });
    expect(await post(`https://other.example.com:${port}/`)).toEqual({
      error: expect.stringContaining("another name"),
    });
  });

  test("the SSRF guard still holds, although the proxy itself may be private", async () => {
    const { url, port } = await serve();
    const proxy = await startProxy();
    onTestFinished(proxy.close);
    const { post, connect } = client({ proxy: proxy.url, allowPrivate: [] });
    expect(await post(url)).toEqual({ error: expect.stringContaining("SSRF") });
    expect(await post(`http://hooks.example.com:${port}/`)).toEqual({ error: expect.stringContaining("SSRF") });
    expect(await connect("hooks.example.com", port)).toEqual({ error: expect.stringContaining("SSRF") });
    expect(proxy.tunnels).toEqual([]);
  });

  test.each([
    [407, "refused the user or password"],
    [403, "must let it CONNECT to port"],
    [503, "could not connect to the destination"],
  ])("the proxy's %i is not taken for the destination's response", async (refuseWith, words) => {
    const { url, calls } = await serve();
    const { post } = await proxied({ refuseWith });
    expect(await post(url)).toEqual({ error: expect.stringContaining(words) });
    expect(calls).toEqual([]);
  });
});

describe("an OAuth token", () => {
  async function issuer(respond = (response, n) => response.end(`{"access_token":"t${n}","expires_in":3600}`)) {
    const { url: tokenUrl, calls } = await serve(respond);
    return { calls, oauth: { ownerId: "a", tokenUrl, clientId: "hub", clientSecret: "s:e c", scope: "read write" } };
  }
  const tokensOf = (calls) => calls.map((call) => call.headers.authorization);

  test("is fetched once for calls at the same time, and once more when they are all refused", async () => {
    const { oauth, calls: fetches } = await issuer();
    const { url, calls } = await serve((response) =>
      response.writeHead(response.req.headers.authorization === "Bearer t1" ? 401 : 200).end(),
    );
    const { post } = client();
    const results = await Promise.all([1, 2, 3].map(() => post(url, { oauth })));
    expect(results).toMatchObject(Array(3).fill({ statusCode: 200, accessTokens: ["t1", "t2"] }));
    await post(url, { oauth });
    expect(tokensOf(calls).at(-1)).toBe("Bearer t2");
    expect(tokensOf(fetches)).toEqual(Array(2).fill(`Basic ${btoa("hub:s%3Ae+c")}`));
    expect(fetches[0].body.toString()).toBe("grant_type=client_credentials&scope=read+write");
  });

  test("is renewed only once in a call, and is not shared with another owner", async () => {
    const { oauth } = await issuer();
    const { url, calls } = await serve((response) => response.writeHead(401).end());
    const { post } = client();
    expect(await post(url, { oauth })).toMatchObject({ statusCode: 401 });
    await post(url, { oauth: { ...oauth, ownerId: "b" } });
    expect(tokensOf(calls)).toEqual(["Bearer t1", "Bearer t2", "Bearer t3", "Bearer t4"]);
  });

  test("is renewed when it expires, from a server that wants the credentials in the body", async () => {
    const { oauth, calls: fetches } = await issuer((response, n) =>
      response.req.headers.authorization
        ? response.writeHead(401).end()
        : response.end(`{"access_token":"t${n}","expires_in":"0"}`),
    );
    const { url, calls } = await serve();
    const { post } = client();
    await post(url, { oauth });
    await post(url, { oauth });
    expect(tokensOf(calls)).toEqual(["Bearer t2", "Bearer t3"]);
    expect(new URLSearchParams(fetches[2].body.toString()).get("client_secret")).toBe("s:e c");
  });

  test.each([
    [
      401,
      '{"error":"invalid_client","error_description":"s:e c"}',
      "The token URL responded with 401 (invalid_client).",
    ],
    [410, "", "The token URL responded with 410."],
    [200, '{"access_token":"a\\nb"}', "The token URL's response is not JSON with a valid access_token."],
  ])("that cannot be fetched (%i) is an error, and nothing is sent", async (status, body, words) => {
    const { oauth } = await issuer((response) => response.writeHead(status).end(body));
    const { url, calls } = await serve();
    expect(await client().post(url, { oauth })).toEqual({ error: `No OAuth token could be fetched. ${words}` });
    expect(calls).toEqual([]);
  });

  test("is not fetched from an address that the SSRF guard blocks", async () => {
    const { oauth, calls } = await issuer();
    const { url } = await serve();
    expect(await client({ allowPrivate: [] }).post(url, { oauth })).toEqual({
      error: expect.stringMatching(/^No OAuth.*SSRF/),
    });
    expect(calls).toEqual([]);
  });
});
