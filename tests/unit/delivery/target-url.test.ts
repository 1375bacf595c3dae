import { posix } from "node:path";
import { unescape } from "node:querystring";
import fc from "fast-check";
import { expect, test } from "vitest";
import { safeExtraPath, withExtraPath } from "@/lib/delivery/target-url";

const urlFor = (extra: string, base = "https://example.com/hook") => withExtraPath(base, safeExtraPath(extra));

test.each([
  ["", "/hook"],
  ["/", "/hook"],
  ["paid", "/hook/paid"],
  ["/eu/orders/?shop=north&shop=south", "/hook/eu/orders/?shop=north&shop=south"],
  ["?token=[hidden]&a=1", "/hook?a=1"],
  ["/a%2Fb/v1..2/.well-known", "/hook/a%2Fb/v1..2/.well-known"],
  ["/Köln #1\r\n", "/hook/K%C3%B6ln%20%231%0D%0A"],
  ["//other.example.com/x", "/hook/other.example.com/x"],
  ["/../%2e%2E/.%2e/..%2f/%252e%252e/..;x/..\\/%c0%ae%c0%ae/．．/admin", "/hook/admin"],
])("%j is added as %s", (extra, expected) => expect(urlFor(extra)).toBe(`https://example.com${expected}`));

test("the destination's own query stays, and cannot be overridden", () => {
  expect(urlFor("/a?k%65y=theirs&b=2", "https://example.com/hook/?key=ours#part")).toBe(
    "https://example.com/hook/a?key=ours&b=2",
  );
});

test("no path leaves the destination's, however often a server decodes it", () => {
  const piece = fc.constantFrom(
    "..",
    ".",
    "/",
    "\\",
    "%2e",
    "%2f",
    "%5c",
    "%25",
    "2e",
    "2f",
    "\t",
    "#",
    "@",
    "a",
    "\ud800",
  );
  const staysInside = (pieces: string[]) => {
    const url = new URL(urlFor(pieces.join("")));
    expect(url.origin).toBe("https://example.com");
    for (let path = url.pathname, decodings = 0; decodings < 4; decodings++, path = unescape(path)) {
      expect(posix.normalize(`${path.replaceAll("\\", "/")}/`)).toMatch(/^\/hook\//);
    }
  };
  fc.assert(fc.property(fc.array(piece, { maxLength: 12 }), staysInside), { seed: 1, numRuns: 2000 });
});
