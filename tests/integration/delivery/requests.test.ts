import { once } from "node:events";
import https from "node:https";
import { describe, expect, onTestFinished, test } from "vitest";
import { updateDestination } from "@/lib/services/destinations/update";
import { previewRoute } from "@/lib/services/routes/preview";
import { certificateFor, trust } from "@/tests/support/certificate";
import { startDestination } from "@/tests/support/destination";
import { request, SECRET, send, useHub } from "@/tests/support/hub";
import { routedTo } from "@/tests/support/routed";
import { hmac } from "@/tests/support/vendors";

const t = useHub();

const transform = (body: string) => `function transform(event, request) { ${body} }`;
const fieldOf = async (response) => (await response).json.error.field;

describe("an HTTP destination", () => {
  test.each([
    [{}, "POST /hook"],
    [{ appendPath: true, method: "PUT" }, "PUT /hook/eu/orders?shop=north"],
    [{ method: "original" }, "POST /hook"],
  ])("with %j gets %s, and never the token", async (destination, expected) => {
    const lines = [];
    const respond = (call, res) => (lines.push(`${res.req.method} ${call.url}`), 200);
    const { sink, connection } = await (await t.team()).pipe({ respond, destination });
    await send(connection, {}, { suffix: "/eu/orders?token=hush&shop=north" });
    const [{ headers }] = await sink.got(1);
    expect(lines).toEqual([expected]);
    expect(headers).toMatchObject({ "hookyard-path": "/eu/orders?shop=north", "hookyard-method": "POST" });
  });

  test("gets a transform's headers and path, as the preview says, but not those that are reserved", async () => {
    const team = await t.team();
    const route = {
      transform: transform(`
        request.headers = { "X-Shop": "north", "x-own": "theirs", authorization: "a", "webhook-id": "b", host: "c" };
        request.path = "../paid";
        return event.body;`),
    };
    const { sink, connection, destination } = await team.pipe({ route, destination: { headers: { "x-own": "ours" } } });
    const { id } = (await send(connection)).json;
    const [{ url, headers }] = await sink.got(1);
    expect(url).toBe("/hook/paid");
    expect(headers).toMatchObject({
      "x-shop": "north",
      "x-own": "ours",
      "webhook-id": id,
      host: new URL(sink.url).host,
    });
    expect(headers).not.toHaveProperty("authorization");
    const { data } = await previewRoute(team.context, {
      connectionIds: [connection.id],
      destinationId: destination.id,
      ...route,
    });
    expect(data[0].details).toContainEqual({ label: "URL", value: `${sink.url}/paid` });
    expect(data[0].headers).toMatchObject({ "x-shop": "north", "x-own": "••••••" });
    expect(data[0].warnings).toEqual([
      expect.stringMatching(/cannot set.*: authorization, webhook-id, host\.$/),
      expect.stringMatching(/destination's own.*: x-own\.$/),
    ]);
  });

  test.each([
    [{}, true],
    [{ transform: transform("return event.body;") }, true],
    [{ transform: transform("return { other: 1 };") }, false],
    [{ transform: transform("request.headers = event.headers; return { other: 1 };") }, false],
    [{ format: "unified" }, false],
  ])("on a route with %j gets the vendor's signatures: %s", async (route, kept) => {
    const { sink, connection } = await (await t.team()).pipe({ route });
    await send(connection, { a: 1 }, { headers: { "x-hub-signature": "sha1=00" } });
    const [{ headers }] = await sink.got(1);
    expect(["x-hub-signature-256" in headers, "x-hub-signature" in headers]).toEqual([kept, kept]);
    expect(headers).toHaveProperty("x-github-event");
  });

  test("does not get a custom scheme's signature with another body, whatever its header is called", async () => {
    const given = { provider: "custom", connection: { options: { header: "X-Proof" } }, route: { format: "unified" } };
    const { sink, connection } = await (await t.team()).pipe(given);
    const headers = { "x-proof": hmac(SECRET, "{}"), "x-other": "1" };
    expect(await request(connection.url, { headers, body: "{}" })).toMatchObject({ status: 200 });
    expect(Object.keys((await sink.got(1))[0].headers).filter((name) => name in headers)).toEqual(["x-other"]);
  });

  test("gets an OAuth token, which is in no history although it is echoed", async () => {
    const issuer = await startDestination((call, res) => void res.end(`{"access_token":"made-up-token-${call.n}"}`));
    const auth = { type: "oauth2", tokenUrl: issuer.url, clientId: "hub", clientSecret: "made-up-secret" };
    const respond = (call, res) => void res.writeHead(call.n === 1 ? 401 : 200).end(call.headers.authorization);
    const team = await t.team();
    const { sink, connection, destination } = await team.pipe({ respond, destination: { auth, retrySchedule: [] } });
    const delivery = await team.delivery((await send(connection)).json.id, "succeeded", 1);
    expect(sink.calls.map((call) => call.headers.authorization)).toEqual([
      "Bearer made-up-token-1",
      "Bearer made-up-token-2",
    ]);
    expect(destination.auth).toEqual({ type: "oauth2", tokenUrl: issuer.url, clientId: "hub" });
    const rows = await t.hub.sql`select * from destinations where id = ${destination.id}`;
    expect(JSON.stringify([delivery, destination, rows])).not.toContain("made-up");
    const blocked = { auth: { ...auth, tokenUrl: issuer.url.replace("127.0.0.1", "127.0.0.2") } };
    expect(await fieldOf(team.raw("PATCH", `/destinations/${destination.id}`, blocked))).toBe("auth.tokenUrl");
  });

  test("is shown its client certificate, which only an admin may send elsewhere", async () => {
    const [own, clientCertificate] = [certificateFor("localhost"), certificateFor("hub")];
    trust(own);
    const server = https.createServer({ ...own, requestCert: true, ca: clientCertificate.cert }, (_, res) => res.end());
    await once(server.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void server.close().closeAllConnections());
    const url = `https://localhost:${server.address().port}/`;
    const { team, destination, path, ping } = await routedTo(t, { url, clientCertificate });
    expect(destination.clientCertificate).toEqual({ subject: "CN=hub", expiresAt: "2999-01-01T00:00:00.000Z" });
    await team.patch(path, { name: "Renamed" });
    expect(await ping()).toMatchObject({ ok: true });

    const patch = (body) => fieldOf(team.raw("PATCH", path, body));
    expect(await patch({ clientCertificate: { ...clientCertificate, key: own.key } })).toBe("clientCertificate.key");
    expect(await patch({ clientCertificate: { ...clientCertificate, cert: "no" } })).toBe("clientCertificate.cert");
    expect(await patch({ url: url.replace("https", "http") })).toBe("clientCertificate");
    const moved = updateDestination(
      { ...team.context, role: "member" },
      { id: destination.id, url: "https://localhost/" },
    );
    await expect(moved).rejects.toThrow("Only an admin");
    await team.patch(path, { clientCertificate: null });
    expect(await ping()).toMatchObject({ ok: false });
  });
});
