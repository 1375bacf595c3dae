import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { signOut } from "@/app/(entry)/actions";
import { Warnings } from "@/components/overview/warnings";
import { TeamShell } from "@/components/shell/team-shell";
import { requireTeam, requireUser } from "@/lib/auth/session";
import { listWarnings } from "@/lib/services/overview/warnings";
import { teamsOf } from "@/lib/services/teams/read";

export default async function TeamLayout(props: { params: Promise<{ team: string }>; children: ReactNode }) {
  const context = await requireTeam((await props.params).team);
  const user = await requireUser();
  const [teams, warnings] = await Promise.all([teamsOf(context.hub.db, user.id), listWarnings(context, {})]);
  const team = teams.find(({ id }) => id === context.teamId) ?? notFound();
  return (
    <TeamShell team={team} teams={teams} email={user.email} signOut={signOut}>
      <Warnings warnings={warnings} />
      {props.children}
    </TeamShell>
  );
}
