"use server";

import { signInWithSession, signOutCurrentUser } from "@/lib/auth/next-auth";
import { authenticateUser } from "@/lib/auth/session";
import { inputFor, runAction } from "@/lib/http/action";
import { getHub } from "@/lib/hub/current";
import { changePassword, changePasswordInput } from "@/lib/services/accounts/change-password";
import { deleteAccount, deleteAccountInput } from "@/lib/services/accounts/delete";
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
