import { expect, test } from "vitest";
import { hopsOf, vendorHeaders } from "@/lib/events/headers";

test("only the vendor's own headers are forwarded", () => {
  const own = { "content-type": "text/xml", "user-agent": "Vendor", "x-webhook-id": "1", "x-signature": "abc" };
  const dropped = [
    "host",
    "te",
    "content-encoding",
    "via",
    "forwarded",
    "x-forwarded-host",
    "x-real-ip",
    "cf-connecting-ip",
    "webhook-id",
    "svix-id",
    "hookyard-verified",
    "x-named",
  ];
  const headers = { ...own, ...Object.fromEntries(dropped.map((name) => [name, "1"])), connection: "close, X-Named" };
  expect(vendorHeaders(headers)).toEqual(own);
});

test.each([
  ["3", 3],
  ["-9", 0],
  ["many", 0],
  ["1e99", 0],
])("a hop count of %s is read as %i", (text, hops) => {
  expect(hopsOf({ "hookyard-hops": text })).toBe(hops);
});
