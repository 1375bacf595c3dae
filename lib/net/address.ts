import { isIP } from "node:net";
import ipaddr from "ipaddr.js";
import { AppError } from "@/lib/base/errors";

type Address = ipaddr.IPv4 | ipaddr.IPv6;
type Range = readonly [Address, number];
export type Ranges = readonly Range[];

/** How many bits of an IPv6 address come before an IPv4 address at its end. */
const BITS_BEFORE_IPV4 = 96;

const lastIpv4 = (address: Address) => ipaddr.fromByteArray(address.toByteArray().slice(-4));

const isMapped = (address: Address) => address instanceof ipaddr.IPv6 && address.isIPv4MappedAddress();

/**
 * Parses an IP address the way a URL's host is parsed, so `2130706433`, `0177.1` and `0x7f.1` are all 127.0.0.1. SSRF
 * attacks use such spellings to get past filters. Drops brackets and a zone. Returns undefined for a host name.
 */
function parseSpelling(text: string): Address | undefined {
  if (isIP(text) === 4) return ipaddr.IPv4.parse(text);
  const bare = text.replace(/^\[(.*)\]$/, "$1");
  const host = bare.includes(":") ? `[${bare.split("%", 1)[0]}]` : bare;
  if (!/^(\[[\da-f:.]+\]|[\da-fx.]+)$/i.test(host) || !URL.canParse(`http://${host}`)) return undefined;
  const usual = new URL(`http://${host}`).hostname.replace(/[[\]]/g, "");
  return isIP(usual) ? ipaddr.parse(usual) : undefined;
}

function parseAddress(text: string): Address | undefined {
  const address = parseSpelling(text);
  return address && isMapped(address) ? lastIpv4(address) : address;
}

/**
 * Returns an address in canonical form, with an IPv4-mapped one as IPv4, or undefined if the text is not an address.
 */
export const normalAddress = (text: string): string | undefined => parseAddress(text)?.toString();

function parseRange(text: string): Range | undefined {
  const [, host = "", prefix] = /^([^/]+)(?:\/(\d{1,3}))?$/.exec(text.trim()) ?? [];
  // Accept only standard spellings. Someone who lists `10.1` or `010.0.0.0` hardly means 10.0.0.1 or 8.0.0.0.
  const address = isIP(host) ? parseSpelling(host) : undefined;
  if (!address) return undefined;
  const length = address.kind() === "ipv4" ? 32 : 128;
  const bits = Number(prefix ?? length);
  if (bits > length) return undefined;
  return isMapped(address) && bits >= BITS_BEFORE_IPV4 ? [lastIpv4(address), bits - BITS_BEFORE_IPV4] : [address, bits];
}

export const isRange = (text: string): boolean => parseRange(text) !== undefined;

/** Parses a list of addresses and CIDR ranges. Throws an error that quotes the first entry that is neither. */
export function parseRanges(list: readonly string[]): Ranges {
  return list.map((text) => {
    const range = parseRange(text);
    if (range) return range;
    throw new AppError("invalid_input", `${JSON.stringify(text)} is not an address or a range such as 10.0.0.0/8.`);
  });
}

const within = (address: Address, ranges: Ranges) =>
  ranges.some(([start, bits]) => start.kind() === address.kind() && address.match(start, bits));

export function inRanges(address: string, ranges: Ranges): boolean {
  const parsed = ranges.length > 0 ? parseAddress(address) : undefined;
  return parsed !== undefined && within(parsed, ranges);
}

/** The ranges that the SSRF guard blocks, by kind. An address has the kind of the first entry that matches. */
const NON_PUBLIC = Object.entries({
  unspecified: ["0.0.0.0/8", "::"],
  loopback: ["127.0.0.0/8", "::1"],
  private: ["10.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16", "fc00::/7", "fec0::/10"],
  "link-local": ["169.254.0.0/16", "fe80::/10"],
  "carrier-grade NAT": ["100.64.0.0/10"],
  // Azure's platform services listen on this address, although it is in a public block.
  "cloud platform": ["168.63.129.16"],
  documentation: ["192.0.2.0/24", "198.51.100.0/24", "203.0.113.0/24", "2001:db8::/32", "3fff::/20"],
  benchmarking: ["198.18.0.0/15", "2001:2::/48"],
  multicast: ["224.0.0.0/4", "ff00::/8"],
  NAT64: ["64:ff9b::/96", "64:ff9b:1::/48"],
  "6to4": ["192.88.99.0/24", "2002::/16"],
  Teredo: ["2001::/32"],
  // The last three are all of IPv6 outside 2000::/3, the only block given out for global use.
  reserved: ["192.0.0.0/24", "240.0.0.0/4", "2001::/23", "::/3", "4000::/2", "8000::/1"],
}).map(([kind, list]) => ({ kind, ranges: parseRanges(list) }));

const WELL_KNOWN_NAT64 = parseRanges(["64:ff9b::/96"]);

function kindOf(address: Address): string | undefined {
  // On an IPv6-only network, this is how every public IPv4 host is reached.
  if (within(address, WELL_KNOWN_NAT64) && kindOf(lastIpv4(address)) === undefined) return undefined;
  return NON_PUBLIC.find(({ ranges }) => within(address, ranges))?.kind;
}

/** Returns why an address is not public, such as `loopback`. Returns undefined only for a public address. */
export function nonPublicKind(address: string): string | undefined {
  const parsed = parseAddress(address);
  return parsed ? kindOf(parsed) : "malformed";
}
