"use server";

import { act, type ActionInput } from "@/lib/http/action";
import { resendConfirmation } from "@/lib/services/destinations/confirmation";
import { createDestination } from "@/lib/services/destinations/create";
import { deleteDestination } from "@/lib/services/destinations/delete";
import { pingDestination } from "@/lib/services/destinations/ping";
import { rotateSecret } from "@/lib/services/destinations/rotate-secret";
import { updateDestination } from "@/lib/services/destinations/update";

/** Does not redirect, because this response is the only place where the signing secret is ever shown. */
export async function create(teamId: string, input: ActionInput<typeof createDestination>) {
  return act(teamId, createDestination, input);
}

export async function update(teamId: string, input: ActionInput<typeof updateDestination>) {
  return act(teamId, updateDestination, input);
}

export async function remove(teamId: string, input: ActionInput<typeof deleteDestination>) {
  return act(teamId, deleteDestination, input, { redirect: () => `/t/${teamId}/destinations` });
}

export async function rotate(teamId: string, input: ActionInput<typeof rotateSecret>) {
  return act(teamId, rotateSecret, input);
}

export async function ping(teamId: string, input: ActionInput<typeof pingDestination>) {
  return act(teamId, pingDestination, input);
}

export async function mailAgain(teamId: string, input: ActionInput<typeof resendConfirmation>) {
  return act(teamId, resendConfirmation, input);
}
