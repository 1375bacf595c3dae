import type { DestinationView } from "./destinations/view";

// A URL can be a credential: whoever has it can send events to an unsigned connection, or to a destination such as a
// Zapier hook. These functions hide such URLs from callers whose context has `masksUrls`.

const MASK = "…";

export const isMasked = (url: string): boolean => url.endsWith(MASK);

/** Hides the token, which is the last segment of a connection's URL. */
export const maskConnectionUrl = (url: string): string => url.replace(/[^/]+$/, MASK);

/** Keeps only the origin of an HTTP address, since the hub cannot tell which paths and queries are secret. */
export function maskTarget(target: string): string {
  return /^https?:\/\//i.test(target) && URL.canParse(target) ? `${new URL(target).origin}/${MASK}` : target;
}

export function maskDestination(view: DestinationView): DestinationView {
  const fields = Object.entries(view.fields).map(([name, value]) => [name, maskTarget(value)]);
  return {
    ...view,
    url: view.url && maskTarget(view.url),
    target: maskTarget(view.target),
    fields: Object.fromEntries(fields),
  };
}

/** A response often quotes the path that was asked for, as in "Cannot POST /hooks/abc", so that is hidden there too. */
export function maskAttempt<
  Attempt extends {
    target: string | null;
    responseBody: string | null;
    responseHeaders: Record<string, string> | null;
  },
>(attempt: Attempt): Attempt {
  const { target, responseBody, responseHeaders } = attempt;
  if (target === null || maskTarget(target) === target) return attempt;
  const { pathname } = new URL(target);
  const hide = (text: string) => (pathname === "/" ? text : text.replaceAll(pathname, `/${MASK}`));
  const headers = responseHeaders && Object.entries(responseHeaders).map(([name, value]) => [name, hide(value)]);
  return {
    ...attempt,
    target: maskTarget(target),
    responseBody: responseBody && hide(responseBody),
    responseHeaders: headers && Object.fromEntries(headers),
  };
}
