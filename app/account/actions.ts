"use server";

import { renderSVG } from "uqr";
import { signInWithSession, signOutCurrentUser } from "@/lib/auth/next-auth";
import { authenticateUser } from "@/lib/auth/session";
import { inputFor, runAction, type ActionInput } from "@/lib/http/action";
import { getHub } from "@/lib/hub/current";
import { changePassword, changePasswordInput } from "@/lib/services/accounts/change-password";
import { mailConfirmation } from "@/lib/services/accounts/confirm";
import { deleteAccount, deleteAccountInput } from "@/lib/services/accounts/delete";
import {
  beginSecondFactor,
  beginSecondFactorInput,
  codeInput,
  disableSecondFactor,
  enableSecondFactor,
  renewRecoveryCodes,
} from "@/lib/services/accounts/second-factor";
import { revokeOtherSessions, revokeSession, revokeSessionInput } from "@/lib/services/accounts/sessions";
import { createTeam, createTeamInput } from "@/lib/services/teams/create";

export async function savePassword(form: FormData) {
  return runAction(async () => {
    await signInWithSession(
      await changePassword(await getHub(), await authenticateUser(), inputFor(changePasswordInput, form)),
    );
  });
}

export async function destroyAccount(form: FormData) {
  async function work() {
    await deleteAccount(await getHub(), await authenticateUser(), inputFor(deleteAccountInput, form));
    await signOutCurrentUser();
  }
  return runAction(work, { redirect: () => "/" });
}

export async function addTeam(form: FormData) {
  const work = async () => createTeam(await getHub(), await authenticateUser(), inputFor(createTeamInput, form));
  return runAction(work, { redirect: ({ id }) => `/t/${id}` });
}

export async function mailConfirmationLink() {
  return runAction(async () => mailConfirmation(await getHub(), await authenticateUser()));
}

export async function beginFactor(form: FormData) {
  return runAction(async () => {
    const input = inputFor(beginSecondFactorInput, form);
    const { secret, uri } = await beginSecondFactor(await getHub(), await authenticateUser(), input);
    return { secret, image: `data:image/svg+xml;base64,${btoa(renderSVG(uri, { border: 4 }))}` };
  });
}

export async function enableFactor(form: FormData) {
  const work = async () => enableSecondFactor(await getHub(), await authenticateUser(), inputFor(codeInput, form));
  return runAction(work, { refresh: true });
}

export async function renewCodes(form: FormData) {
  const work = async () => renewRecoveryCodes(await getHub(), await authenticateUser(), inputFor(codeInput, form));
  return runAction(work, { refresh: true });
}

export async function disableFactor(form: FormData) {
  const work = async () => disableSecondFactor(await getHub(), await authenticateUser(), inputFor(codeInput, form));
  return runAction(work, { refresh: true });
}

export async function endOneSession(input: ActionInput<{ input: typeof revokeSessionInput }>) {
  const work = async () => revokeSession(await getHub(), await authenticateUser(), inputFor(revokeSessionInput, input));
  return runAction(work, { refresh: true });
}

export async function endOtherSessions() {
  return runAction(async () => revokeOtherSessions((await getHub()).db, await authenticateUser()), { refresh: true });
}
