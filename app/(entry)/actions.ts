"use server";

import { after } from "next/server";
import { currentCaller, signInWithSession, signInWithCredentials, signOutCurrentUser } from "@/lib/auth/next-auth";
import { HOME, returnPath } from "@/lib/auth/return-path";
import { authenticateUser } from "@/lib/auth/session";
import { inputFor, runAction } from "@/lib/http/action";
import { getHub } from "@/lib/hub/current";
import {
  requestReset,
  requestResetInput,
  resetPassword,
  resetPasswordInput,
} from "@/lib/services/accounts/reset-password";
import { signUp, signUpInput } from "@/lib/services/accounts/sign-up";
import {
  acceptAsNewUser,
  acceptAsNewUserInput,
  acceptInput,
  acceptInvitation,
} from "@/lib/services/invitations/accept";

const toTeam = { redirect: ({ teamId }: { teamId: string }) => `/t/${teamId}` };

export async function signIn(form: FormData) {
  const text = (name: string) => String(form.get(name) ?? "");
  return runAction(() => signInWithCredentials(text("email"), text("password")), {
    redirect: () => returnPath(text("next")),
  });
}

export async function signOut(next?: string) {
  return runAction(signOutCurrentUser, { redirect: () => (next ? returnPath(next) : "/sign-in") });
}

export async function createAccount(form: FormData) {
  return runAction(async () => {
    const { session, teamId } = await signUp(await getHub(), await currentCaller(), inputFor(signUpInput, form));
    await signInWithSession(session);
    return { teamId };
  }, toTeam);
}

export async function askForReset(form: FormData) {
  return runAction(async () =>
    requestReset(await getHub(), await currentCaller(), inputFor(requestResetInput, form), after),
  );
}

export async function setPassword(form: FormData) {
  const work = async () => signInWithSession(await resetPassword(await getHub(), inputFor(resetPasswordInput, form)));
  return runAction(work, { redirect: () => HOME });
}

export async function join(form: FormData) {
  const work = async () => acceptInvitation(await getHub(), await authenticateUser(), inputFor(acceptInput, form));
  return runAction(work, toTeam);
}

export async function joinAsNewcomer(form: FormData) {
  return runAction(async () => {
    const { session, teamId } = await acceptAsNewUser(await getHub(), inputFor(acceptAsNewUserInput, form));
    await signInWithSession(session);
    return { teamId };
  }, toTeam);
}
