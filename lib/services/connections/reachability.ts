import { nonPublicKind, normalAddress } from "@/lib/net/address";

export type Unreachable = "loopback" | "private" | "not_https";

/** Matches host names that public DNS never resolves. */
const LOCAL_NAME = /^[^.]+$|\.(local|localdomain|internal|lan|home|corp|home\.arpa|test|invalid)$/;

/**
 * Says why a vendor could not call this URL, or returns undefined if it looks reachable. It reads only the URL's text,
 * and makes no DNS lookup.
 */
export function whyUnreachable(url: string): Unreachable | undefined {
  const { protocol, hostname } = new URL(url);
  const host = hostname.replace(/\.$/, "");
  const address = normalAddress(host);
  if (address === undefined) {
    if (/(^|\.)localhost$/.test(host)) return "loopback";
    if (LOCAL_NAME.test(host)) return "private";
  } else {
    const kind = nonPublicKind(address);
    if (kind) return kind === "loopback" || kind === "unspecified" ? "loopback" : "private";
  }
  return protocol === "https:" ? undefined : "not_https";
}
