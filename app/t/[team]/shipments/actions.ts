"use server";

import { runTeamAction, type ActionInput } from "@/lib/http/action";
import { handleShipment, reopenShipment } from "@/lib/services/shipments/handle";

export async function handle(teamId: string, input: ActionInput<typeof handleShipment>) {
  return runTeamAction(teamId, handleShipment, input);
}

export async function reopen(teamId: string, input: ActionInput<typeof reopenShipment>) {
  return runTeamAction(teamId, reopenShipment, input);
}
