"use server";

import { after } from "next/server";
import { currentCaller, signInWithSession, signInWithCredentials, signOutCurrentUser } from "@/lib/auth/next-auth";
import { HOME, returnPath } from "@/lib/auth/return-path";
import { authenticateUser, currentSessionToken } from "@/lib/auth/session";
import { inputFor, runAction } from "@/lib/http/action";
import { getHub } from "@/lib/hub/current";
import { confirmAddress, confirmAddressInput, mailConfirmation } from "@/lib/services/accounts/confirm";
import { requestReset, requestResetInput, resetPassword } from "@/lib/services/accounts/reset-password";
import { finishSignIn } from "@/lib/services/accounts/second-factor";
import { signUp, signUpInput } from "@/lib/services/accounts/sign-up";
import { takeBack, takeBackInput } from "@/lib/services/accounts/take-back";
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

export async function enterCode(form: FormData) {
  const code = form.get("code") ?? "";
  async function work() {
    await signInWithSession(await finishSignIn(await getHub(), await currentSessionToken(), { code }));
  }
  return runAction(work, { redirect: () => returnPath(form.get("next")) });
}

export async function signOut(next?: string) {
  return runAction(signOutCurrentUser, { redirect: () => (next ? returnPath(next) : "/sign-in") });
}

export async function createAccount(form: FormData) {
  return runAction(async () => {
    const hub = await getHub();
    const { session, teamId, user } = await signUp(hub, await currentCaller(), inputFor(signUpInput, form));
    const logFailure = (err: unknown) => hub.log.error({ err, userId: user.id }, "a confirmation could not be mailed");
    if (hub.mailer) after(() => mailConfirmation(hub, user).catch(logFailure));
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
  async function work() {
    const session = await resetPassword(await getHub(), inputFor(takeBackInput, form));
    if (session) await signInWithSession(session);
  }
  return runAction(work, { redirect: () => HOME });
}

export async function confirmAccount(form: FormData) {
  const work = async () =>
    confirmAddress(await getHub(), await authenticateUser(), inputFor(confirmAddressInput, form));
  return runAction(work, { redirect: () => "/account" });
}

export async function takeAccountBack(form: FormData) {
  async function work() {
    const session = await takeBack(await getHub(), "confirm", inputFor(takeBackInput, form));
    if (session) await signInWithSession(session);
    return { signedIn: session !== null };
  }
  return runAction(work, { redirect: ({ signedIn }) => (signedIn ? HOME : "/sign-in?confirmed=1") });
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
