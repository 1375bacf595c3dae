"use server";

import { runTeamAction, type ActionInput } from "@/lib/http/action";
import { createRoutes } from "@/lib/services/routes/create";
import { deleteRoute } from "@/lib/services/routes/delete";
import { previewRoute } from "@/lib/services/routes/preview";
import { updateRoute } from "@/lib/services/routes/update";

/** Does not redirect, because the editor may still have an event to send. */
export async function create(teamId: string, input: ActionInput<typeof createRoutes>) {
  return runTeamAction(teamId, createRoutes, input, { refresh: false });
}

export async function update(teamId: string, input: ActionInput<typeof updateRoute>) {
  return runTeamAction(teamId, updateRoute, input);
}

export async function remove(teamId: string, input: ActionInput<typeof deleteRoute>) {
  return runTeamAction(teamId, deleteRoute, input, { redirect: () => `/t/${teamId}/routes` });
}

export async function preview(teamId: string, input: ActionInput<typeof previewRoute>) {
  return runTeamAction(teamId, previewRoute, input, { refresh: false });
}
