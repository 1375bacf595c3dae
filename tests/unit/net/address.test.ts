import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { inRanges, nonPublicKind, parseRanges } from "@/lib/net/address";
import { callerAddress } from "@/lib/net/caller";

const NON_PUBLIC = {
  unspecified: ["0.0.0.0", "0", "0.255.255.255", "::", "[::]"],
  loopback: [
    "127.0.0.1",
    "127.255.255.255",
    "2130706433",
    "0x7f000001",
    "0177.0.0.1",
    "127.1",
    "127.0.0.1.",
    "::1",
    "0:0:0:0:0:0:0:1",
    "::ffff:127.0.0.1",
    "[::FFFF:7f00:1]",
  ],
  private: [
    "10.0.0.0",
    "172.16.0.0",
    "172.31.255.255",
    "192.168.1.1",
    "012.0.0.1",
    "fc00::1",
    "fdff::1",
    "fec0::1",
    "::ffff:a00:1",
  ],
  "link-local": ["169.254.0.1", "0xa9.0xfe.0.1", "fe80::1", "fe80::1%eth0", "[fe80::1%25en0]", "febf::1"],
  "carrier-grade NAT": ["100.64.0.0", "100.127.255.255"],
  documentation: ["192.0.2.1", "198.51.100.1", "203.0.113.1", "2001:db8::1", "3fff::1"],
  benchmarking: ["198.18.0.0", "198.19.255.255"],
  multicast: ["224.0.0.1", "239.255.255.255", "ff02::1"],
  NAT64: ["64:ff9b::127.0.0.1", "64:ff9b::a00:1", "64:ff9b:1::808:808"],
  "6to4": ["2002:7f00:1::", "2002:808:808::1", "192.88.99.1"],
  Teredo: ["2001:0:1:2:3:4:80ff:fffe"],
  reserved: [
    "255.255.255.255",
    "240.0.0.1",
    "192.0.0.8",
    "::127.0.0.1",
    "::8.8.8.8",
    "::ffff:0:7f00:1",
    "100::1",
    "5f00::1",
  ],
  malformed: ["", "example.com", "cafe", "1.2.3.4.5", "256.0.0.1", "8.8.8.8/32", "8.8.8.8:80", "x@8.8.8.8", ":::"],
};

const PUBLIC = [
  "9.255.255.255",
  "11.0.0.0",
  "100.63.255.255",
  "100.128.0.0",
  "126.255.255.255",
  "128.0.0.0",
  "172.15.255.255",
  "172.32.0.0",
  "223.255.255.255",
  "2600::1",
  "2001:200::1",
  "::ffff:11.0.0.1",
  "64:ff9b::b00:1",
];

describe("the table of non-public addresses", () => {
  test.each(Object.entries(NON_PUBLIC))("%s", (kind, addresses) => {
    for (const address of addresses) expect(nonPublicKind(address), address).toBe(kind);
  });

  test("the neighbours of those ranges are public", () => {
    expect(PUBLIC.filter((address) => nonPublicKind(address) !== undefined)).toEqual([]);
  });

  test("every spelling of an IPv4 address is classified the same", () => {
    const property = fc.property(fc.ipV4(), (address) => {
      const bytes = address.split(".").map(Number);
      const whole = Buffer.from(bytes).readUInt32BE();
      const octal = bytes.map((byte) => `0${byte.toString(8)}`).join(".");
      for (const spelling of [`${whole}`, `0x${whole.toString(16)}`, octal, `::ffff:${address}`]) {
        expect(nonPublicKind(spelling)).toBe(nonPublicKind(address));
      }
      expect(Boolean(nonPublicKind(`64:ff9b::${address}`))).toBe(Boolean(nonPublicKind(address)));
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});

describe("ranges", () => {
  const ranges = parseRanges(["10.1.0.0/16", " 192.0.2.7 ", "fd00::/8", "::ffff:172.16.0.0/120"]);

  test("hold their addresses in either family's spelling, and no others", () => {
    const inside = ["10.1.255.255", "::ffff:10.1.0.1", "192.0.2.7", "fd12::1", "172.16.0.9"];
    const outside = ["10.2.0.0", "192.0.2.8", "fc00::1", "172.16.1.0", "64:ff9b::10.1.0.1", "::10.1.0.1"];
    expect([...inside, ...outside].filter((address) => inRanges(address, ranges))).toEqual(inside);
    expect(inRanges("::ffff:10.0.0.1", parseRanges(["::/0"]))).toBe(false);
  });

  test("text that is no address is in no range", () => {
    const unit = fc.constantFrom(..."[]:.%/ 09afx\0é");
    fc.assert(
      fc.property(fc.string({ unit }), (text) => !inRanges(text, ranges)),
      { seed: 1, numRuns: 2000 },
    );
  });

  test.each(["10.0.0.0/33", "::/129", "10.1", "010.0.0.0/8", "10.0.0.0/", "example.com", ""])(
    "%j is refused by name",
    (text) => {
      expect(() => parseRanges([text])).toThrow(JSON.stringify(text));
    },
  );
});

describe("the caller's address", () => {
  const trusted = parseRanges(["10.0.0.0/8"]);

  test.each([
    ["an untrusted peer's header is ignored", "192.0.2.1", "198.51.100.1", "192.0.2.1"],
    ["a mapped peer is given as IPv4", "::ffff:192.0.2.1", undefined, "192.0.2.1"],
    ["a trusted proxy is believed", "::ffff:10.0.0.1", "198.51.100.1", "198.51.100.1"],
    ["what the caller put in front is not", "10.0.0.1", "junk, 203.0.113.9, 198.51.100.1, 10.0.0.2", "198.51.100.1"],
    ["a port is dropped", "10.0.0.1", "198.51.100.1:4711", "198.51.100.1"],
    ["from IPv6 too", "10.0.0.1", "[2001:DB8:0::1]:4711", "2001:db8::1"],
    ["a proxy can be the caller", "10.0.0.1", " ", "10.0.0.1"],
    ["so can the first of several", "10.0.0.1", "10.0.0.3,10.0.0.2", "10.0.0.3"],
    ["a hop that is no address ends the walk", "10.0.0.1", "198.51.100.1, unknown", null],
    ["without a peer, nothing is known", undefined, "198.51.100.1", null],
  ])("%s", (_, peer, header, expected) => {
    expect(callerAddress(peer, header, trusted)).toBe(expected);
  });
});
