"use server";

import { HOME } from "@/lib/auth/return-path";
import { runTeamAction, type ActionInput } from "@/lib/http/action";
import { invite } from "@/lib/services/invitations/create";
import { revokeInvitation } from "@/lib/services/invitations/revoke";
import { createKey } from "@/lib/services/keys/create";
import { revokeKey } from "@/lib/services/keys/revoke";
import { leaveTeam, removeMember } from "@/lib/services/members/remove";
import { setRole } from "@/lib/services/members/set-role";
import { deleteTeam } from "@/lib/services/teams/delete";
import { updateStorage } from "@/lib/services/teams/storage";
import { updateTeam } from "@/lib/services/teams/update";

const goHome = { redirect: () => HOME, refresh: false };

export async function saveTeam(teamId: string, input: ActionInput<typeof updateTeam>) {
  return runTeamAction(teamId, updateTeam, input);
}

export async function saveStorage(teamId: string, input: ActionInput<typeof updateStorage>) {
  return runTeamAction(teamId, updateStorage, input);
}

export async function destroyTeam(teamId: string, input: ActionInput<typeof deleteTeam>) {
  return runTeamAction(teamId, deleteTeam, input, goHome);
}

export async function leave(teamId: string) {
  return runTeamAction(teamId, leaveTeam, {}, goHome);
}

export async function sendInvitation(teamId: string, input: ActionInput<typeof invite>) {
  return runTeamAction(teamId, invite, input);
}

export async function withdrawInvitation(teamId: string, input: ActionInput<typeof revokeInvitation>) {
  return runTeamAction(teamId, revokeInvitation, input);
}

export async function changeRole(teamId: string, input: ActionInput<typeof setRole>) {
  return runTeamAction(teamId, setRole, input);
}

export async function remove(teamId: string, input: ActionInput<typeof removeMember>) {
  return runTeamAction(teamId, removeMember, input);
}

export async function addKey(teamId: string, input: ActionInput<typeof createKey>) {
  return runTeamAction(teamId, createKey, input);
}

export async function endKey(teamId: string, input: ActionInput<typeof revokeKey>) {
  return runTeamAction(teamId, revokeKey, input);
}
