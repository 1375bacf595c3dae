const hostOf = (url: string): string | null => (URL.canParse(url) ? new URL(url).host : null);

const firstOf = (list: string | null): string | undefined => list?.split(",")[0]?.trim();

const requestedHost = (headers: Headers) => firstOf(headers.get("x-forwarded-host")) ?? headers.get("host");

/**
 * The CSRF check: whether a page of another origin made the browser send this request. A request with neither
 * `Sec-Fetch-Site` nor `Origin` does not come from a browser, and passes.
 */
export function isCrossSite(headers: Headers, appUrl: string | undefined): boolean {
  const site = headers.get("sec-fetch-site");
  if (site !== null) return site !== "same-origin" && site !== "none";
  const origin = headers.get("origin");
  if (origin === null) return false;
  const host = hostOf(origin);
  return host === null || (host !== requestedHost(headers) && host !== hostOf(appUrl ?? ""));
}

export const mayChangeState = (method: string): boolean => !["GET", "HEAD", "OPTIONS"].includes(method);

/** Whether the browser reached the hub over HTTPS, even through a proxy that does not set `X-Forwarded-Proto`. */
export function isSecure(headers: Headers, appUrl: string): boolean {
  if (firstOf(headers.get("x-forwarded-proto")) === "https") return true;
  return appUrl.startsWith("https:") && requestedHost(headers) === hostOf(appUrl);
}
