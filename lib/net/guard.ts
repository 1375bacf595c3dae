import { lookup } from "node:dns/promises";
import { isIP } from "node:net";
import { inRanges, nonPublicKind, type Ranges } from "./address";

/** Returns all addresses of a host name. Rejects as `dns.lookup` does. */
export type Resolver = (hostname: string) => Promise<string[]>;

export const systemResolver: Resolver = async (hostname) =>
  (await lookup(hostname, { all: true })).map(({ address }) => address);

/** Thrown by the SSRF guard for a host that has no allowed address. Its message is safe to show to a team. */
export class RefusedAddress extends Error {}

/** These names always mean this machine (RFC 6761), whatever a resolver returns for them. */
const LOCALHOST = /(^|\.)localhost\.?$/i;

/**
 * The SSRF guard. Wraps a resolver so that it returns only addresses that are public or in `allowed`, and rejects with
 * `RefusedAddress` if a host has none. The message leaves out what a name resolved to, because that would let a team
 * map the operator's network.
 */
export function guardResolver(resolve: Resolver, allowed: Ranges): Resolver {
  // All destinations share a few threads for DNS lookups. Concurrent lookups of one name are merged, so that a name
  // that hangs blocks only one thread.
  const inProgress = new Map<string, Promise<string[]>>();

  function addressesOf(host: string): string[] | Promise<string[]> {
    if (isIP(host)) return [host];
    if (LOCALHOST.test(host)) return ["127.0.0.1", "::1"];
    let addresses = inProgress.get(host);
    if (!addresses) {
      addresses = resolve(host).finally(() => inProgress.delete(host));
      inProgress.set(host, addresses);
    }
    return addresses;
  }

  return async (host) => {
    const addresses = await addressesOf(host);
    if (addresses[0] === undefined) throw Object.assign(new Error("No addresses."), { code: "ENOTFOUND" });
    const usable = addresses.filter((address) => nonPublicKind(address) === undefined || inRanges(address, allowed));
    if (usable.length > 0) return usable;
    throw new RefusedAddress(
      `${host} ${isIP(host) ? "is not a" : "has no"} public address (${nonPublicKind(addresses[0])}). ` +
        "It is blocked to prevent SSRF. The hub's operator can allow its range in ALLOW_PRIVATE_DESTINATIONS.",
    );
  };
}
