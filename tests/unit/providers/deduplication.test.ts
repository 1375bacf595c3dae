import { describe, expect, it } from "vitest";
import { described, FORM, inbound, PUBLIC_URL, configured } from "./requests";

const HOUR = 3600;
const dedupKeyOf = (id, ...request) => described(configured(id), inbound(...request)).dedup;

describe.each([
  ...["coral", "fourvenues", "vindral", "chidori", "easypost", "stripe"].map((id) => [id, "id"]),
  ["globe", "deliveryId"],
  ["slack", "event_id"],
  ["aftership", "event_id"],
])("%s", (id, field) => {
  const withId = (json, extra = "") => dedupKeyOf(id, `{"${field}":${json}${extra}}`);

  it(`compares ${field} alone, for as long as the event is kept`, () => {
    expect(withId('"a"', ',"attempt":2')).toEqual({ key: withId('"a"').key });
  });

  it("keeps ids apart that a double or UTF-8 would merge", () => {
    expect(withId("9007199254740993")).not.toEqual(withId("9007199254740992"));
    expect(Buffer.from(withId('"\\ud800"').key)).not.toEqual(Buffer.from(withId('"\\ud801"').key));
    const broken = (byte) => dedupKeyOf(id, Buffer.from(`{"${field}":"${byte}"}`, "latin1"));
    expect(broken("\xfe")).not.toEqual(broken("\xff"));
  });

  it.each(['""', "null", "{}"])("falls back on the bytes within an hour for the id %s", (json) => {
    expect(withId(json)).toEqual({ key: Buffer.from(`{"${field}":${json}}`), withinSeconds: HOUR });
  });
});

it.each([
  ["stream-chat", "x-webhook-id"],
  ["github", "x-github-delivery"],
  ["shopify", "x-shopify-webhook-id"],
  ["shopify", "shopify-webhook-id"],
  ["standard-webhooks", "svix-id"],
])("%s compares %s", (id, header) => {
  const { key } = dedupKeyOf(id, { n: 2 }, { [header]: "a" });
  const alsoSame = id === "standard-webhooks" ? undefined : ["body"];
  expect(dedupKeyOf(id, { n: 1 }, { [header]: "a" })).toEqual({ key, alsoSame });
  expect(dedupKeyOf(id, { n: 1 }, { [header]: "a" })).not.toEqual(dedupKeyOf(id, { n: 1 }, { [header]: "b" }));
});

it.each([
  ...["4nortes", "shiptriage", "expresstrack", "arta", "shippo", "sendcloud"].map((id) => [id, undefined]),
  ...["outrival", "chowdeck", "17track"].map((id) => [id, HOUR]),
])("%s compares the signed bytes", (id, withinSeconds) => {
  const signed = Buffer.from('{"id":"1"}');
  expect(configured(id).describe(inbound('{ "id": "1" }'), signed).dedup).toEqual({ key: signed, withinSeconds });
});

it.each(["varmo", "shippulse"])("%s needs the id, the event and the time to agree", (id) => {
  const body = { event: "e", timestamp: "t", data: { id: "1" } };
  const changed = (change) => dedupKeyOf(id, { ...body, ...change });
  expect(changed({ extra: 1 })).toEqual(changed({}));
  for (const change of [{ event: "f" }, { timestamp: "u" }, { data: { id: "2" } }, { event: "et", timestamp: "" }]) {
    expect(changed(change)).not.toEqual(changed({}));
  }
  expect(changed({ data: {} }).withinSeconds).toBe(HOUR);
});

it("never treats ARTA's ping as a duplicate", () => {
  expect(dedupKeyOf("arta", { type: "ping" })).toBeNull();
});

it("ignores Stannp's count of retries, and nothing else", () => {
  const body = { webhook_id: 1, retries: 0, mailpieces: [{ id: 1, status: "printing" }] };
  const retry = { mailpieces: [{ status: "printing", id: 1 }], retries: 2, webhook_id: 1 };
  expect(dedupKeyOf("stannp", retry)).toEqual(dedupKeyOf("stannp", body));
  expect(dedupKeyOf("stannp", { ...body, mailpieces: [{ id: 2, status: "printing" }] })).not.toEqual(
    dedupKeyOf("stannp", body),
  );
});

it("compares a Duty Pro event with the latest for its reference", () => {
  const [held, released] = [true, false].map((flag) => dedupKeyOf("duty-pro", { reference: "A", held: flag }));
  expect(released).toMatchObject({ key: held.key, withinSeconds: HOUR });
  expect(released.fingerprint).not.toEqual(held.fingerprint);
  expect(dedupKeyOf("duty-pro", { reference: "B", held: true }).key).not.toEqual(held.key);
});

it("keeps Twilio's calls to two URLs apart", () => {
  const at = (path) => dedupKeyOf("twilio", "CallStatus=ringing", FORM, { url: PUBLIC_URL + path });
  expect(at("/voice")).not.toEqual(at("/status"));
  expect(at("/voice").withinSeconds).toBe(HOUR);
});
