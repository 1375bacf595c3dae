const COOKIE = /^\s*(?:__Secure-)?authjs\.callback-url\s*=(.*)$/;

/** The hub only ever asks to return to a path of its own. */
const isPath = (text: string) => text.startsWith("/") && URL.canParse(text, "http://here.invalid");

function isJunkCookie(cookie: string): boolean {
  const value = COOKIE.exec(cookie)?.[1];
  if (value === undefined) return false;
  try {
    return !isPath(decodeURIComponent(value.trim()));
  } catch {
    return true;
  }
}

/** Removes a `callbackUrl` that is not a path from a query. next-auth responds to one that is not a URL with 500. */
export function dropJunkCallbackQuery(url: URL): void {
  if (!url.searchParams.getAll("callbackUrl").every(isPath)) url.searchParams.delete("callbackUrl");
}

/** Removes the same junk from a request's cookies, where it would make every sign-in from that browser fail. */
export function dropJunkCallbackCookie(headers: Headers): void {
  const cookies = headers.get("cookie")?.split(";");
  if (cookies) headers.set("cookie", cookies.filter((cookie) => !isJunkCookie(cookie)).join(";"));
}
