/** The header in which proxy.ts passes the request's path, so that the user can return to that page after sign-in. */
export const PATH_HEADER = "x-hookyard-path";

/** This path redirects to the user's first team. */
export const HOME = "/t";

/**
 * Returns where to go after sign-in: `wanted` if it is a path on this site, otherwise `HOME`. This prevents open
 * redirects.
 */
export function returnPath(wanted: unknown): string {
  if (typeof wanted !== "string" || !wanted.startsWith("/") || wanted.length > 2000) return HOME;
  const here = "http://here.invalid";
  if (!URL.canParse(wanted, here)) return HOME;
  const { origin, pathname, search } = new URL(wanted, here);
  // "/.//example.com" parses as this origin, but its path is "//example.com", which a browser reads as another site.
  return origin === here && !pathname.startsWith("//") ? pathname + search : HOME;
}

export function signInPath(wanted: unknown): string {
  const next = returnPath(wanted);
  return next === HOME ? "/sign-in" : `/sign-in?${new URLSearchParams({ next })}`;
}
