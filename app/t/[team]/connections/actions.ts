"use server";

import { runTeamAction, type ActionInput } from "@/lib/http/action";
import { createConnection } from "@/lib/services/connections/create";
import { deleteConnection } from "@/lib/services/connections/delete";
import { discoverConnectionScheme } from "@/lib/services/connections/discover-scheme";
import { endSecret } from "@/lib/services/connections/end-secret";
import { regenerateUrl } from "@/lib/services/connections/regenerate-url";
import { sendTestEvent } from "@/lib/services/connections/send-test";
import { tryScheme } from "@/lib/services/connections/try-scheme";
import { updateConnection } from "@/lib/services/connections/update";
import { createRoute } from "@/lib/services/routes/create";

export async function create(teamId: string, input: ActionInput<typeof createConnection>) {
  return runTeamAction(teamId, createConnection, input, { redirect: ({ id }) => `/t/${teamId}/connections/${id}` });
}

export async function update(teamId: string, input: ActionInput<typeof updateConnection>) {
  return runTeamAction(teamId, updateConnection, input);
}

export async function remove(teamId: string, input: ActionInput<typeof deleteConnection>) {
  return runTeamAction(teamId, deleteConnection, input, { redirect: () => `/t/${teamId}/connections` });
}

export async function regenerate(teamId: string, input: ActionInput<typeof regenerateUrl>) {
  return runTeamAction(teamId, regenerateUrl, input);
}

export async function end(teamId: string, input: ActionInput<typeof endSecret>) {
  return runTeamAction(teamId, endSecret, input);
}

export async function addRoute(teamId: string, input: ActionInput<typeof createRoute>) {
  return runTeamAction(teamId, createRoute, input);
}

export async function sendTest(teamId: string, input: ActionInput<typeof sendTestEvent>) {
  return runTeamAction(teamId, sendTestEvent, input, { redirect: ({ id }) => `/t/${teamId}/events/${id}` });
}

export async function tryOut(teamId: string, input: ActionInput<typeof tryScheme>) {
  return runTeamAction(teamId, tryScheme, input, { refresh: false });
}

export async function discover(teamId: string, input: ActionInput<typeof discoverConnectionScheme>) {
  return runTeamAction(teamId, discoverConnectionScheme, input);
}
