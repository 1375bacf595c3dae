import { createHmac } from "node:crypto";
import { describe, expect, test } from "vitest";
import { request, SECRET, useHub } from "@/tests/support/hub";
import { hmac } from "@/tests/support/vendors";

const get = (url: string, headers = {}) => request(url, { method: "GET", headers });

describe.each(["node", "fetch"] as const)("through the %s adapter", (adapter) => {
  const t = useHub({}, { adapter });
  const eventsOf = (team) => team.list("/events").then((events) => events.reverse());

  test("a signed Twilio GET is an event, a forged one a rejection, and an unsigned one a probe", async () => {
    const team = await t.team();
    const url = `${(await team.connection("twilio")).url}?MessageSid=SM1&MessageStatus=delivered`;
    const signedWith = (secret) => ({ "x-twilio-signature": createHmac("sha1", secret).update(url).digest("base64") });
    const responses = [await get(url, signedWith(SECRET)), await get(url, signedWith("forged")), await get(url)];
    expect(responses.map(({ status }) => status)).toEqual([200, 401, 200]);
    expect(await eventsOf(team)).toMatchObject([{ method: "GET", type: "message.delivered" }]);
  });

  test("custom takes PUT, PATCH and DELETE, and other providers say what they take", async () => {
    const team = await t.team();
    const { url } = await team.connection("custom");
    const methods = ["PUT", "PATCH", "DELETE"];
    for (const method of methods)
      await request(url, { method, body: "{}", headers: { "x-signature": hmac(SECRET, "{}") } });
    expect((await eventsOf(team)).map(({ method }) => method)).toEqual(methods);
    const refused = await request((await team.connection("github")).url, { method: "PUT", body: "{}" });
    expect(refused).toMatchObject({ status: 405, headers: { allow: "GET, HEAD, POST" } });
  });

  const credentials = { token: { in: "query", name: "key", value: "a-long-enough-token" } };
  test.each([
    ["is unsigned", { unsigned: true }, "?door=open", 1],
    ["is unsigned, without a query", { unsigned: true }, "/door?", 0],
    ["requires a token", { credentials }, "?key=a-long-enough-token&door=open", 1],
    ["requires a token, with only that", { credentials }, "?key=a-long-enough-token", 0],
    ["signs the URL", { secret: SECRET, options: { signedText: "{url}{body}" } }, "?door=open", 1],
    ["signs only the body", { secret: SECRET }, "?door=open", 0],
  ])("a GET to a custom connection that %s", async (_case, fields, suffix, eventCount) => {
    const team = await t.team();
    const url = (await team.connection("custom", fields)).url + suffix;
    expect((await get(url, { "x-signature": hmac(SECRET, url) })).status).toBe(200);
    expect((await request(url, { method: "HEAD" })).status).toBe(200);
    expect(await team.list("/events")).toHaveLength(eventCount);
  });
});
