import { cookies, headers } from "next/headers";
import NextAuth from "next-auth";
import { getHub } from "@/lib/hub/current";
import { endSession } from "@/lib/services/accounts/sessions";
import type { Caller } from "@/lib/services/accounts/throttle";
import { dropJunkCallbackCookie, dropJunkCallbackQuery } from "./callback-url";
import { callerOf } from "./caller";
import { authConfig, SignInError } from "./config";
import { cookieOptions, encodeSessionCookie, SESSION_COOKIE, SESSION_SECONDS } from "./cookie";
import { returnPath } from "./return-path";
import { currentSessionToken } from "./session";

// APP_URL is the hub's address. If either of these is set, next-auth rebuilds each request and turns 127.0.0.1 into
// localhost.
delete process.env.AUTH_URL;
delete process.env.NEXTAUTH_URL;

const { handlers, signIn } = NextAuth(async () => authConfig(await getHub(), await headers()));

/**
 * Serves next-auth's own routes. next-auth builds addresses from the request's URL, whose host Next.js always reports
 * as localhost, so the URL is rebuilt on APP_URL first.
 */
export async function serveAuth(request: Request): Promise<Response> {
  const { pathname, search } = new URL(request.url);
  const { settings } = await getHub();
  const { method, body } = request;
  const url = new URL(settings.APP_URL + pathname + search);
  const headers = new Headers(request.headers);
  dropJunkCallbackQuery(url);
  dropJunkCallbackCookie(headers);
  const atAppUrl = new Request(url, {
    method,
    headers,
    body,
    duplex: "half",
  } as RequestInit);
  return handlers.POST(atAppUrl as Parameters<typeof handlers.POST>[0]);
}

export const currentCaller = async (): Promise<Caller> => callerOf(await headers(), (await getHub()).settings);

export async function signInWithCredentials(email: string, password: string): Promise<void> {
  try {
    await signIn("credentials", { email, password, redirect: false, redirectTo: "/" });
  } catch (error) {
    if (error instanceof SignInError) throw error.appError;
    throw (error as { cause?: { err?: unknown } }).cause?.err ?? error;
  }
}

/** Starts a sign-in with GitHub, Google or single sign-on, and returns the URL to send the browser to. */
export const signInWithProvider = (id: string, next: unknown): Promise<string> =>
  signIn(id, { redirect: false, redirectTo: returnPath(next) });

/** Sets the cookie for a session that a service has just started, for example at sign-up. */
export async function signInWithSession(session: string): Promise<void> {
  const { authSecret, settings } = await getHub();
  const options = { ...cookieOptions(await headers(), settings.APP_URL), maxAge: SESSION_SECONDS };
  (await cookies()).set(SESSION_COOKIE, await encodeSessionCookie(session, authSecret), options);
}

/** Ends the session in the database before deleting the cookie, so that a copy of the cookie stops working too. */
export async function signOutCurrentUser(): Promise<void> {
  const token = await currentSessionToken();
  if (token) await endSession((await getHub()).db, token);
  (await cookies()).delete(SESSION_COOKIE);
}
