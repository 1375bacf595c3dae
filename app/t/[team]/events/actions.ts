"use server";

import { runTeamAction, type ActionInput } from "@/lib/http/action";
import { cancelDelivery } from "@/lib/services/deliveries/cancel";
import { resendDeliveries, resendDelivery } from "@/lib/services/deliveries/resend";
import { releaseDuplicate } from "@/lib/services/duplicates/release";
import { eraseEvent } from "@/lib/services/events/erase";
import { sendEvent } from "@/lib/services/events/send";

export async function resend(teamId: string, input: ActionInput<typeof resendDelivery>) {
  return runTeamAction(teamId, resendDelivery, input);
}

export async function resendSelection(teamId: string, input: ActionInput<typeof resendDeliveries>) {
  return runTeamAction(teamId, resendDeliveries, input);
}

export async function cancel(teamId: string, input: ActionInput<typeof cancelDelivery>) {
  return runTeamAction(teamId, cancelDelivery, input);
}

export async function send(teamId: string, input: ActionInput<typeof sendEvent>) {
  return runTeamAction(teamId, sendEvent, input);
}

export async function release(teamId: string, input: ActionInput<typeof releaseDuplicate>) {
  return runTeamAction(teamId, releaseDuplicate, input, { redirect: ({ id }) => `/t/${teamId}/events/${id}` });
}

export async function erase(teamId: string, input: ActionInput<typeof eraseEvent>) {
  return runTeamAction(teamId, eraseEvent, input, { refresh: false, redirect: () => `/t/${teamId}/events` });
}
