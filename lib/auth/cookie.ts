import { decode, encode } from "next-auth/jwt";
import { SECOND } from "@/lib/base/clock";
import { SESSION_LIFETIME } from "@/lib/services/accounts/sessions";
import { isSecure } from "./origin";

/** The name is the same over HTTP and HTTPS, since a hub is often opened both at its public address and on loopback. */
export const SESSION_COOKIE = "hookyard.session";

export const SESSION_SECONDS = SESSION_LIFETIME / SECOND;

export const cookieOptions = (headers: Headers, appUrl: string) =>
  ({ httpOnly: true, sameSite: "lax", path: "/", secure: isSecure(headers, appUrl) }) as const;

/** Builds the cookie's value, which is only the session's token, encrypted in next-auth's format. */
export const encodeSessionCookie = (session: string, secret: string): Promise<string> =>
  encode({ token: { session }, secret, salt: SESSION_COOKIE, maxAge: SESSION_SECONDS });

export const sessionTokenOf = (claims: { session?: unknown } | null): string | null =>
  typeof claims?.session === "string" ? claims.session : null;

/** Returns the session token in a cookie, or null if the cookie is invalid or expired. */
export const decodeSessionCookie = (cookie: string, secret: string): Promise<string | null> =>
  decode<{ session?: unknown }>({ token: cookie, secret, salt: SESSION_COOKIE }).then(sessionTokenOf, () => null);
