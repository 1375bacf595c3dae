"use server";

import { runTeamAction, type ActionInput } from "@/lib/http/action";
import { quickStart } from "@/lib/services/connections/quick-start";

export async function start(teamId: string, input: ActionInput<typeof quickStart>) {
  return runTeamAction(teamId, quickStart, input, { redirect: ({ id }) => `/t/${teamId}/start?event=${id}` });
}
