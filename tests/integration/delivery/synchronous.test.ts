import { describe, expect, test } from "vitest";
import type { Responder } from "@/tests/support/destination";
import { request, SECRET, useHub } from "@/tests/support/hub";
import { quiet } from "@/tests/support/until";
import { hmac } from "@/tests/support/vendors";

const t = useHub();

async function hook(respond: Responder, around = (call) => call()) {
  const team = await t.team();
  const { connection, sink } = await team.pipe({ provider: "stream-chat", respond, route: { synchronous: true } });
  const body = JSON.stringify({ message: { id: "m1", text: "hello" }, user: { id: "u1" }, channel: { id: "c1" } });
  const headers = {
    "content-type": "application/json",
    "x-signature": hmac(SECRET, body),
  };
  const res = await around(() => request(`${connection.url}?type=before`, { headers, body }));
  return { team, sink, res, eventId: (await team.list("/events"))[0].id };
}

describe("a synchronous hook", () => {
  test("relays the destination's response, and keeps the attempt", async () => {
    const responseBody = '{"message":{"text":"changed"}}';
    const { team, sink, res, eventId } = await hook((_call, res) => void res.end(responseBody));
    expect([res.status, res.text, sink.calls[0]!.url]).toEqual([200, responseBody, "/hook?type=before"]);
    expect((await team.delivery(eventId, "succeeded")).attempts).toMatchObject([{ trigger: "synchronous" }]);
  });

  test.each<[string, Responder]>([
    ["fails", (_call, res) => void res.writeHead(500).end('{"message":{}}')],
    ["never responds", () => {}],
  ])("lets the vendor go ahead when the destination %s, and is not retried", async (_name, respond) => {
    const { team, sink, res, eventId } = await hook(respond);
    expect([res.status, res.text]).toEqual([200, "{}"]);
    await team.delivery(eventId, "failed");
    await quiet();
    expect(sink.calls).toHaveLength(1);
  });

  test("does not wait for the pool that pages use", async () => {
    async function withPoolTaken(call) {
      const taken = await Promise.all(
        Array.from({ length: t.hub.db.$client.options.max }, () => t.hub.db.$client.reserve()),
      );
      return call().finally(() => taken.forEach((connection) => connection.release()));
    }
    expect((await hook((_call, res) => void res.end('{"a":1}'), withPoolTaken)).res.text).toBe('{"a":1}');
  });

  test("does not relay a response that is not JSON", async () => {
    expect((await hook((_call, res) => void res.end("<p>ok</p>"))).res.text).toBe("{}");
  });
});
