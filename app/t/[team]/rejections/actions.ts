"use server";

import { runTeamAction, type ActionInput } from "@/lib/http/action";
import { updateConnection } from "@/lib/services/connections/update";
import { deleteRejection, deleteRejectionsOf } from "@/lib/services/rejections/delete";
import { recoverRejections } from "@/lib/services/rejections/recover";

/**
 * Does not refresh the page, because the page may show a rejection that has just become an event and no longer exists.
 */
export async function recover(teamId: string, input: ActionInput<typeof recoverRejections>) {
  return runTeamAction(teamId, recoverRejections, input, { refresh: false });
}

export async function saveAndRecover(teamId: string, input: ActionInput<typeof updateConnection>) {
  const saved = await runTeamAction(teamId, updateConnection, input, { refresh: false });
  return saved.ok ? recover(teamId, { id: saved.value.id }) : saved;
}

export async function remove(teamId: string, input: ActionInput<typeof deleteRejection>) {
  return runTeamAction(teamId, deleteRejection, input, { redirect: () => `/t/${teamId}/rejections` });
}

export async function removeAll(teamId: string, input: ActionInput<typeof deleteRejectionsOf>) {
  return runTeamAction(teamId, deleteRejectionsOf, input);
}
