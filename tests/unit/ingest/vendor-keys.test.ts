import { expect, test } from "vitest";
import { HOUR, MINUTE } from "@/lib/base/clock";
import { createVendorKeys, FETCHES_PER_MINUTE } from "@/lib/ingest/vendor-keys";
import { keyPair } from "@/tests/unit/providers/senders";

const KEY_SET = "https://vendor.example/keys";
const keySet = (...ids) => {
  const keys = ids.map((kid) => ({ kid, ...keyPair("ec").publicKey.export({ format: "jwk" }) }));
  return { statusCode: 200, body: Buffer.from(JSON.stringify({ keys })) };
};

function setUp(response) {
  const vendor = { response, fetches: 0, now: Date.UTC(2026, 0) };
  const clock = () => new Date(vendor.now);
  const outbound = { post: async () => (vendor.fetches++, vendor.response) };
  const keys = createVendorKeys({ outbound, clock, log: { warn() {} } });
  const get = async (keyId, url = KEY_SET, team = "team") =>
    (await keys.get(team, { url, keyId }, clock()))?.map(({ id }) => id);
  return { vendor, get };
}

test("requests share one fetch, and its keys outlast an outage of the vendor for a day", async () => {
  const { vendor, get } = setUp(keySet("a"));
  expect([await Promise.all([get("a"), get("a")]), await get("a"), vendor.fetches]).toEqual([[["a"], ["a"]], ["a"], 1]);
  vendor.response = { error: "Connection refused." };
  vendor.now += 2 * HOUR;
  expect([await get("a"), vendor.fetches]).toEqual([["a"], 2]);
  vendor.now += 23 * HOUR;
  expect(await get("a")).toBeUndefined();
});

test("an unknown id is looked for again, but not at once, and only a fresh key set shows that it does not exist", async () => {
  const { vendor, get } = setUp(keySet("a"));
  await get("a");
  vendor.response = keySet("a", "b");
  vendor.now += 1000;
  expect([await get("b"), vendor.fetches]).toEqual([undefined, 1]);
  vendor.now += MINUTE;
  expect([await get("b"), await get("c"), vendor.fetches]).toEqual([["a", "b"], [], 2]);
});

test("made-up URLs use up only their own team's fetches", async () => {
  const { vendor, get } = setUp({ statusCode: 404, body: Buffer.alloc(0) });
  const results = [];
  for (let n = 0; n < 2 * FETCHES_PER_MINUTE; n++) results.push(await get(undefined, `${KEY_SET}/${n}`));
  expect([results[0], results.at(-1), vendor.fetches]).toEqual([[], undefined, FETCHES_PER_MINUTE]);
  vendor.response = keySet("a");
  expect(await get("a", KEY_SET, "another team")).toEqual(["a"]);
});
