"use server";

import { runTeamAction, type ActionInput } from "@/lib/http/action";
import { updateDestination } from "@/lib/services/destinations/update";
import { acknowledgeProblems } from "@/lib/services/overview/acknowledge";

export async function acknowledge(teamId: string, input: ActionInput<typeof acknowledgeProblems>) {
  return runTeamAction(teamId, acknowledgeProblems, input);
}

export async function resume(teamId: string, { id }: { id: string }) {
  return runTeamAction(teamId, updateDestination, { id, status: "active" });
}
