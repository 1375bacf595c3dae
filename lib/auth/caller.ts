import ipaddr from "ipaddr.js";
import type { Settings } from "@/lib/base/settings";
import { parseRanges } from "@/lib/net/address";
import { callerAddress } from "@/lib/net/caller";
import type { Caller } from "@/lib/services/accounts/throttle";

/**
 * Returns the caller's address for rate limits, or null if it is unknown. Next.js does not expose the socket, so our
 * own server (lib/http/server.ts) passes the peer's address in a header. Without that server anyone could set the
 * header, so it is ignored.
 */
export function callerOf(headers: Headers, settings: Pick<Settings, "TRUSTED_PROXIES">): Caller {
  if (!(Symbol.for("hookyard.thinServer") in globalThis)) return null;
  const read = (name: string) => headers.get(name) ?? undefined;
  const address = callerAddress(
    read("x-hookyard-peer"),
    read("x-forwarded-for"),
    parseRanges(settings.TRUSTED_PROXIES),
  );
  // An IPv6 subscriber gets a whole /64, so that network counts as one caller.
  return address?.includes(":") ? `${ipaddr.IPv6.networkAddressFromCIDR(`${address}/64`)}/64` : address;
}
