"use server";

import { runTeamAction, type ActionInput } from "@/lib/http/action";
import { resendConfirmation } from "@/lib/services/destinations/confirmation";
import { createDestination } from "@/lib/services/destinations/create";
import { deleteDestination } from "@/lib/services/destinations/delete";
import { pingDestination } from "@/lib/services/destinations/ping";
import { retryDestination } from "@/lib/services/destinations/retry";
import { rotateSecret } from "@/lib/services/destinations/rotate-secret";
import { updateDestination } from "@/lib/services/destinations/update";

/** Does not redirect, because this response is the only place where the signing secret is ever shown. */
export async function create(teamId: string, input: ActionInput<typeof createDestination>) {
  return runTeamAction(teamId, createDestination, input);
}

export async function update(teamId: string, input: ActionInput<typeof updateDestination>) {
  return runTeamAction(teamId, updateDestination, input);
}

export async function remove(teamId: string, input: ActionInput<typeof deleteDestination>) {
  return runTeamAction(teamId, deleteDestination, input, { redirect: () => `/t/${teamId}/destinations` });
}

export async function rotate(teamId: string, input: ActionInput<typeof rotateSecret>) {
  return runTeamAction(teamId, rotateSecret, input);
}

export async function ping(teamId: string, input: ActionInput<typeof pingDestination>) {
  return runTeamAction(teamId, pingDestination, input);
}

/** It does not refresh the page: a dry run changes nothing, and the page refreshes itself as deliveries are sent. */
export async function retry(teamId: string, input: ActionInput<typeof retryDestination>) {
  return runTeamAction(teamId, retryDestination, input, { refresh: false });
}

export async function mailAgain(teamId: string, input: ActionInput<typeof resendConfirmation>) {
  return runTeamAction(teamId, resendConfirmation, input);
}
