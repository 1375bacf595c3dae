"use server";

import { runTeamAction, type ActionInput } from "@/lib/http/action";
import { reviewDeparture } from "@/lib/services/members/departures";
import { setSecondFactorRule } from "@/lib/services/teams/second-factor";

export async function review(teamId: string, input: ActionInput<typeof reviewDeparture>) {
  return runTeamAction(teamId, reviewDeparture, input);
}

export async function requireSecondFactor(teamId: string, input: ActionInput<typeof setSecondFactorRule>) {
  return runTeamAction(teamId, setSecondFactorRule, input);
}
