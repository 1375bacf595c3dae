import type { HeaderMap } from "@/lib/base/payload";

/**
 * Returns the value of the first of these headers that has one. A name may come from a user, so inherited properties
 * such as `constructor` must not match.
 */
export function headerOf(headers: HeaderMap, ...names: string[]): string | undefined {
  for (const name of names) {
    const lower = name.toLowerCase();
    if (Object.hasOwn(headers, lower) && headers[lower]) return headers[lower];
  }
  return undefined;
}

/** Returns the decoded value of a URL's first query parameter with this name, or undefined if it has none. */
export function queryParameter(url: string, name: string): string | undefined {
  const start = url.indexOf("?");
  return start === -1 ? undefined : new URLSearchParams(url.slice(start + 1)).get(name) || undefined;
}

/** Returns the `user:password` of an Authorization header, or an empty string if it is not Basic auth. */
export const basicPair = (authorization = ""): string =>
  Buffer.from(/^Basic +(\S+)$/i.exec(authorization)?.[1] ?? "", "base64").toString();
