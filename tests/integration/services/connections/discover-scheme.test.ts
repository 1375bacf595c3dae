import { createHmac } from "node:crypto";
import { describe, expect, it } from "vitest";
import { discoverConnectionScheme } from "@/lib/services/connections/discover-scheme";
import { request, SECRET, useHub } from "@/tests/support/hub";

const t = useHub();

const signatureOf = (text, secret = SECRET) => createHmac("sha512", secret).update(text).digest("base64");

function post(url, n, secret = SECRET) {
  const body = JSON.stringify({ event_id: `e${n}`, event: "parcel.scanned" });
  const time = Date.now();
  const headers = { authorization: `HMAC ${signatureOf(`${time}:${body}`, secret)}`, "x-sent-at": `${time}` };
  return request(url, { headers, body });
}

describe("working out a scheme", () => {
  it("shows it without saving, and then saves it and recovers what was waiting", async () => {
    const team = await t.team();
    const { connection, sink } = await team.pipe({ provider: "custom", connection: { secret: undefined } });
    const path = `/connections/${connection.id}`;
    const discover = (body) => team.post("/providers/custom/discover", { connectionId: connection.id, ...body });
    await post(connection.url, 0, "a forger's secret");
    for (const n of [1, 2]) expect((await post(connection.url, n)).json).toEqual({ held: true });

    const wrong = await discover({ secret: "mistyped", save: true });
    expect(wrong).toMatchObject({
      found: false,
      message: expect.stringContaining("Check the secret"),
      recovered: null,
    });
    const shown = await discover({ secret: SECRET });
    expect(shown).toMatchObject({ found: true, type: "parcel.scanned", recovered: null });
    expect(shown.options).toMatchObject({
      header: "authorization",
      prefix: "HMAC ",
      hash: "sha512",
      idPath: "event_id",
    });
    expect(JSON.stringify([wrong, shown])).not.toMatch(/[\w+/]{40}/);
    expect(await team.get(path)).toMatchObject({ options: connection.options, heldCount: 3 });

    expect(await discover({ secret: SECRET, save: true })).toMatchObject({ recovered: 2 });
    expect((await post(connection.url, 3)).json.duplicate).toBe(false);
    expect((await post(connection.url, 4, "a forger's secret")).status).toBe(401);
    expect((await sink.got(3)).map(({ body }) => JSON.parse(body).event_id).sort()).toEqual(["e1", "e2", "e3"]);
  });

  it("uses the saved secret on a rejection, and needs an admin, a custom connection and its own request", async () => {
    const team = await t.team("member");
    const [connection, other] = [await team.connection("custom"), await team.connection("custom")];
    const discover = async ({ id }, body = {}) =>
      (await team.raw("POST", "/providers/custom/discover", { connectionId: id, ...body })).json;
    expect((await discover(connection)).error.message).toContain("no held or rejected request");
    for (const { url } of [connection, other]) expect((await post(url, 1)).status).toBe(401);
    const [rejection] = await team.list(`/rejections?connectionId=${other.id}`);
    expect((await discover(connection, { rejectionId: rejection.id })).error.message).toContain("another connection");
    expect((await discover(await team.connection("github"))).error.message).toContain("Only a custom connection");
    await expect(discoverConnectionScheme(team.context, { connectionId: connection.id })).rejects.toThrow(
      "Only an admin",
    );
    expect(await discover(connection, { save: true })).toMatchObject({ found: true, recovered: 1 });
  });
});

describe("a custom connection's own handshake and response", () => {
  const connect = async (options) => {
    const team = await t.team();
    const { connection, sink } = await team.pipe({
      provider: "custom",
      connection: { options: { hash: "sha512", encoding: "base64", ...options } },
    });
    const { url } = connection;
    const send = (body, rest = "", secret = SECRET) =>
      request(url + rest, { body, headers: { "x-signature": signatureOf(body, secret) } });
    return { team, connection, sink, url, send, events: () => team.list("/events") };
  };

  it("echoes a challenge in the query as inert text, and still stores a request with a body", async () => {
    const { url, send, events } = await connect({ challengeSource: "query", challengeName: "hub.challenge" });
    const echo = await request(`${url}?hub.challenge=%3Cb%3E?`, { method: "GET" });
    expect([echo.text, echo.headers["content-type"]]).toEqual(["<b>?", "text/plain; charset=utf-8"]);
    await send("{}", "?hub.challenge=1");
    expect(await events()).toHaveLength(1);
  });

  it("echoes a signed challenge in the body as JSON, only if it verifies", async () => {
    const { send, events } = await connect({
      challengeSource: "body",
      challengeName: "check.code",
      challengeKey: "code",
    });
    expect((await send('{"check":{"code":"c1"}}')).json).toEqual({ code: "c1" });
    expect((await send('{"check":{"code":"c1"}}', "", "another")).status).toBe(401);
    expect(await events()).toHaveLength(1);
  });

  it("keeps a genuine request that has the challenge's name, and does not forward it", async () => {
    const { team, connection, sink, send, events } = await connect({ challengeSource: "body", challengeName: "code" });
    expect((await send('{"code":"c1"}')).text).toBe("c1");
    expect((await send('{"code":"c2"}', "", "the next secret")).status).toBe(401);
    await team.patch(`/connections/${connection.id}`, { secret: "the next secret" });
    expect(await team.post(`/connections/${connection.id}/recover`)).toMatchObject({ recovered: 1 });
    await send('{"order":1}', "", "the next secret");

    expect((await sink.got(1)).map(({ body }) => String(body))).toEqual(['{"order":1}']);
    const [, ...challenges] = await events();
    expect(challenges).toHaveLength(2);
    for (const { id } of challenges) {
      expect(await team.list(`/deliveries?eventId=${id}`)).toEqual([]);
      expect(JSON.stringify(await team.get(`/events/${id}`))).toContain("taken for a handshake");
    }
  });

  it("responds to a stored request as the user says, in a way that no browser runs", async () => {
    const { send, events } = await connect({ responseStatus: 202, responseType: "text/xml", responseBody: "<ok/>" });
    const { status, text, headers } = await send("{}");
    expect([status, text, headers["content-security-policy"]]).toEqual([
      202,
      "<ok/>",
      expect.stringContaining("sandbox"),
    ]);
    expect(await events()).toHaveLength(1);
    expect((await (await connect({ responseStatus: 204 })).send("{}")).status).toBe(204);
  });
});
