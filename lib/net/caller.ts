import { isIP } from "node:net";
import { inRanges, normalAddress, type Ranges } from "./address";

/** Parses one hop of `X-Forwarded-For`, dropping the port that some proxies add. */
function hopAddress(hop: string): string | undefined {
  const bare = hop.trim().replace(/^\[(.+)\](?::\d+)?$|^([\d.]+):\d+$/, "$1$2");
  const family = isIP(bare);
  if (family === 0) return undefined;
  return family === 4 ? bare : normalAddress(bare);
}

/**
 * Returns the client's IP address, which is the nearest hop that is not a trusted proxy. Each proxy appends its own
 * peer to `X-Forwarded-For`, so anything to the left of that hop could be forged by the client, and is never read.
 * Returns null if there is no peer, or if a trusted proxy wrote something that is not an address.
 */
export function callerAddress(
  peer: string | undefined,
  forwardedFor: string | undefined,
  trusted: Ranges,
): string | null {
  let address = peer === undefined ? undefined : hopAddress(peer);
  const hops = forwardedFor?.trim() ? forwardedFor.split(",") : [];
  while (address !== undefined && hops.length > 0 && inRanges(address, trusted)) address = hopAddress(hops.pop()!);
  return address ?? null;
}
