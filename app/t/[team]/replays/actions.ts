"use server";

import { runTeamAction, type ActionInput } from "@/lib/http/action";
import { cancelReplay } from "@/lib/services/replays/cancel";
import { createReplay } from "@/lib/services/replays/create";

/**
 * Starts a replay, or counts its events in a dry run. It does not refresh the page, since a dry run changes nothing.
 */
export async function replay(teamId: string, input: ActionInput<typeof createReplay>) {
  return runTeamAction(teamId, createReplay, input, { refresh: false });
}

export async function cancel(teamId: string, input: ActionInput<typeof cancelReplay>) {
  return runTeamAction(teamId, cancelReplay, input);
}
