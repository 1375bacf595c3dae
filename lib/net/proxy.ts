import http from "node:http";
import https from "node:https";
import { isIP, isIPv6, type Socket } from "node:net";
import { unescape } from "node:querystring";
import { errorCode } from "@/lib/base/files";

/** Its message is safe to show to a team: it has neither the proxy's address nor its credentials. */
export class ProxyFailure extends Error {}

/** The proxy responded, but did not open the tunnel. Another address of the same host may still work. */
class TunnelRefused extends ProxyFailure {}

/** Returns a URL's host without the port, and without the brackets around an IPv6 address. */
export const bareHostname = (url: URL): string => url.hostname.replace(/[[\]]/g, "");

/** Returns the value of a Basic `authorization` header for the user and password in a URL, if it has any. */
export const basicAuthOf = ({ username, password }: URL): string | undefined =>
  username || password ? `Basic ${Buffer.from(unescape(`${username}:${password}`)).toString("base64")}` : undefined;

function refusal(status: number | undefined, port: number): ProxyFailure {
  if (status === 407) return new ProxyFailure("The hub's proxy refused the user or password in OUTBOUND_PROXY.");
  if (status === 403 || status === 405) {
    return new TunnelRefused(
      `The hub's proxy refused the connection with ${status}. The hub's operator must let it CONNECT to port ${port}.`,
    );
  }
  return new TunnelRefused(`The hub's proxy could not connect to the destination, and responded with ${status}.`);
}

function requestTunnel(proxy: URL, address: string, port: number, timeoutMs: number): Promise<Socket> {
  const target = `${isIPv6(address) ? `[${address}]` : address}:${port}`;
  const hostname = bareHostname(proxy);
  const authorization = basicAuthOf(proxy);
  return new Promise((resolve, reject) => {
    const request = (proxy.protocol === "https:" ? https : http).request({
      method: "CONNECT",
      hostname,
      port: proxy.port,
      servername: isIP(hostname) ? "" : hostname,
      path: target,
      headers: { host: target, ...(authorization && { "proxy-authorization": authorization }) },
      setHost: false,
      agent: false,
    });
    const timer = setTimeout(() => request.destroy(Object.assign(new Error(), { code: "ETIMEDOUT" })), timeoutMs);
    timer.unref();
    request.on("close", () => clearTimeout(timer));
    request.on("error", (error) => {
      reject(new ProxyFailure(`The hub cannot reach its OUTBOUND_PROXY (${errorCode(error) ?? "no error code"}).`));
    });
    request.on("connect", ({ statusCode = 0 }, socket) => {
      clearTimeout(timer);
      if (statusCode >= 200 && statusCode < 300) return resolve(socket.setNoDelay(true));
      socket.destroy();
      reject(refusal(statusCode, port));
    });
    request.end();
  });
}

/**
 * Opens a tunnel through the proxy to the first of `addresses` that it can reach. The proxy is given an address and
 * never a name, because it could resolve the name to an address that the SSRF guard has not checked.
 */
export async function openTunnel(proxy: URL, addresses: string[], port: number, timeoutMs: number): Promise<Socket> {
  // A proxy without IPv6 is more common than one without IPv4.
  const ordered = addresses.toSorted((a, b) => isIP(a) - isIP(b));
  let lastRefusal: unknown;
  for (const address of ordered) {
    try {
      return await requestTunnel(proxy, address, port, timeoutMs);
    } catch (error) {
      if (!(error instanceof TunnelRefused)) throw error;
      lastRefusal = error;
    }
  }
  throw lastRefusal;
}
