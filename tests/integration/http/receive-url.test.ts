import { createHmac } from "node:crypto";
import { expect, it } from "vitest";
import { request, SECRET, useHub } from "@/tests/support/hub";

const t = useHub({ APP_URL: "https://hub.internal.example.com", RECEIVE_URL: "https://example.com/hooks/" });

it("a connection's URL is under RECEIVE_URL, and is served whether or not a proxy removes its path", async () => {
  const { url } = await (await t.team()).connection("twilio");
  expect(url).toMatch(/^https:\/\/example\.com\/hooks\/in\/[\w-]+$/);
  const signature = createHmac("sha1", SECRET).update(`${url}CallSidCA1`).digest("base64");
  const headers = { "content-type": "application/x-www-form-urlencoded", "x-twilio-signature": signature };
  for (const removed of ["https://example.com", "https://example.com/hooks"]) {
    expect((await request(url.replace(removed, t.url), { headers, body: "CallSid=CA1" })).status, removed).toBe(200);
  }
});
