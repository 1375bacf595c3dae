"use server";

import { act, type ActionInput } from "@/lib/http/action";
import { cancelReplay } from "@/lib/services/replays/cancel";
import { createReplay } from "@/lib/services/replays/create";

/**
 * Starts a replay, or counts its events in a dry run. It does not refresh the page, since a dry run changes nothing.
 */
export async function replay(teamId: string, input: ActionInput<typeof createReplay>) {
  return act(teamId, createReplay, input, { refresh: false });
}

export async function cancel(teamId: string, input: ActionInput<typeof cancelReplay>) {
  return act(teamId, cancelReplay, input);
}
