import { cookies, headers } from "next/headers";
import { notFound, redirect } from "next/navigation";
import { cache } from "react";
import { AppError, notFound as notFoundError } from "@/lib/base/errors";
import { getHub } from "@/lib/hub/current";
import { findPendingSession, findSession, type SignedIn } from "@/lib/services/accounts/sessions";
import { actorOf } from "@/lib/services/accounts/user";
import { teamContext, type TeamContext } from "@/lib/services/context";
import { teamsOf } from "@/lib/services/teams/read";
import { lacksRequiredSecondFactor } from "@/lib/services/teams/second-factor";
import { decodeSessionCookie, SESSION_COOKIE } from "./cookie";
import { PATH_HEADER, signInPath } from "./return-path";

/** Returns the token in the request's cookie, whether or not its session is valid. */
export async function currentSessionToken(): Promise<string | null> {
  const cookie = (await cookies()).get(SESSION_COOKIE)?.value;
  return cookie ? decodeSessionCookie(cookie, (await getHub()).authSecret) : null;
}

/** Returns the address of someone who has started to sign in, and has yet to give their second factor. */
export async function pendingEmail(): Promise<string | undefined> {
  const token = await currentSessionToken();
  return token ? (await findPendingSession(await getHub(), token))?.email : undefined;
}

/**
 * Returns the signed-in user. The session is read from the database once per request, so an ended one is refused at
 * once.
 */
export const currentUser = cache(async (): Promise<SignedIn | null> => {
  const token = await currentSessionToken();
  return token ? findSession(await getHub(), token, (await headers()).get("user-agent") ?? "") : null;
});

const findTeamContext = cache(
  async (user: SignedIn, teamId: unknown): Promise<TeamContext | "needs_second_factor" | null> => {
    const hub = await getHub();
    const team = (await teamsOf(hub.db, user.id)).find(({ id }) => id === teamId);
    if (!team) return null;
    const context = teamContext(hub, team.id, team.role, actorOf(user));
    return (await lacksRequiredSecondFactor(context.db, user.id)) ? "needs_second_factor" : context;
  },
);

/** For pages. Redirects a signed-out visitor to the sign-in page, which sends them back here afterwards. */
export async function requireUser(): Promise<SignedIn> {
  return (await currentUser()) ?? redirect(signInPath((await headers()).get(PATH_HEADER)));
}

/** For pages. Every page must call this itself, because a layout does not run again on navigation between its pages. */
export async function requireTeam(teamId: string): Promise<TeamContext> {
  const context = await findTeamContext(await requireUser(), teamId);
  if (context === "needs_second_factor") redirect(`/account?${new URLSearchParams({ requiredBy: teamId })}`);
  return context ?? notFound();
}

/** For server actions and route handlers. Throws an error for a signed-out user, where a page would redirect. */
export async function authenticateUser(): Promise<SignedIn> {
  const user = await currentUser();
  if (!user) throw new AppError("unauthenticated", "You are signed out. Sign in again, then try once more.");
  return user;
}

export async function authenticateMember(teamId: unknown): Promise<TeamContext> {
  const context = await findTeamContext(await authenticateUser(), teamId);
  if (!context) throw notFoundError("team");
  if (context === "needs_second_factor") {
    throw new AppError("forbidden", "This team requires a second factor. Set one up under Account.");
  }
  return context;
}
