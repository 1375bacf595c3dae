"use server";

import { runTeamAction } from "@/lib/http/action";
import { updateDestination } from "@/lib/services/destinations/update";

export async function setRecipient(teamId: string, { id, receivesAlerts }: { id: string; receivesAlerts: boolean }) {
  return runTeamAction(teamId, updateDestination, { id, receivesAlerts });
}
