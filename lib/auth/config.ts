import { CredentialsSignin, type NextAuthConfig, type User } from "next-auth";
import Credentials from "next-auth/providers/credentials";
import { isAppError, type AppError } from "@/lib/base/errors";
import { signInWithIdentity } from "@/lib/services/accounts/identity";
import { endSession, findPendingSession, findSession } from "@/lib/services/accounts/sessions";
import { signInWithPassword } from "@/lib/services/accounts/sign-in";
import type { Hub } from "@/lib/services/context";
import { callerOf } from "./caller";
import { cookieOptions, SESSION_COOKIE, SESSION_SECONDS, sessionTokenOf } from "./cookie";
import { identityOf, identityProviders } from "./providers";
import { returnPath } from "./return-path";

/** Wraps an `AppError` as a `CredentialsSignin`, the only kind of error that next-auth passes on. */
export class SignInError extends CredentialsSignin {
  constructor(readonly appError: AppError) {
    super();
    this.code = appError.code;
  }
}

/** Carries a new session's token from the callback that starts the session to the one that writes the cookie. */
type UserWithSession = User & { session?: string };

/**
 * `signInWithPassword` applies the rate limits, so they also hold for direct calls to /api/auth/callback/credentials.
 */
const passwordProvider = (hub: Hub) =>
  Credentials({
    async authorize({ email, password }, request): Promise<UserWithSession> {
      try {
        return { session: await signInWithPassword(hub, callerOf(request.headers, hub.settings), { email, password }) };
      } catch (error) {
        throw isAppError(error) ? new SignInError(error) : error;
      }
    },
  });

export function authConfig(hub: Hub, headers: Headers): NextAuthConfig {
  const options = cookieOptions(headers, hub.settings.APP_URL);
  return {
    basePath: "/api/auth",
    secret: hub.authSecret,
    // This is safe because no link or redirect is built from the request's host.
    trustHost: true,
    useSecureCookies: options.secure,
    cookies: { sessionToken: { name: SESSION_COOKIE, options } },
    session: { strategy: "jwt", maxAge: SESSION_SECONDS },
    pages: { signIn: "/sign-in", error: "/sign-in", signOut: "/account" },
    providers: [passwordProvider(hub), ...identityProviders(hub.settings)],
    callbacks: {
      async signIn({ user, account, profile }) {
        if (!account || !profile) return true;
        const outcome = await signInWithIdentity(hub, identityOf(hub.settings, account, profile));
        if ("confirmAt" in outcome) return new URL(outcome.confirmAt).pathname;
        if ("refusal" in outcome) return `/sign-in?error=${outcome.refusal}`;
        (user as UserWithSession).session = outcome.session;
        return true;
      },
      async jwt({ token, user }) {
        const session = sessionTokenOf(((user as UserWithSession | undefined) ?? token) as UserWithSession);
        if (!session) return null;
        const signedIn = await findSession(hub, session);
        if (signedIn) return { session, email: signedIn.email };
        return (await findPendingSession(hub, session)) && { session };
      },
      redirect: ({ url }) => returnPath(url),
    },
    events: {
      async signOut(message) {
        const session = "token" in message && sessionTokenOf(message.token as UserWithSession | null);
        if (session) await endSession(hub.db, session);
      },
    },
    logger: {
      error(error) {
        if (error instanceof SignInError) return;
        hub.log.warn({ err: (error.cause as { err?: unknown } | undefined)?.err ?? error }, "a sign-in failed");
      },
      warn: (code) => hub.log.warn({ code }, "next-auth has a warning"),
    },
  };
}
