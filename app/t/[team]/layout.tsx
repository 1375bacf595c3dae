import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { signOut } from "@/app/(entry)/actions";
import { mailConfirmationLink } from "@/app/account/actions";
import { UnconfirmedNotice } from "@/components/account/unconfirmed-notice";
import { Warnings } from "@/components/overview/warnings";
import { DepartureNotice } from "@/components/settings/departure-notice";
import { TeamShell } from "@/components/shell/team-shell";
import { requireTeam, requireUser } from "@/lib/auth/session";
import { hasRole } from "@/lib/domain/enums";
import { listWarnings } from "@/lib/services/overview/warnings";
import { teamsOf } from "@/lib/services/teams/read";
import { acknowledge } from "./actions";
import { departuresToReview } from "./departures";

export default async function TeamLayout(props: { params: Promise<{ team: string }>; children: ReactNode }) {
  const context = await requireTeam((await props.params).team);
  const user = await requireUser();
  const [teams, warnings] = await Promise.all([teamsOf(context.hub.db, user.id), listWarnings(context, {})]);
  const team = teams.find(({ id }) => id === context.teamId) ?? notFound();
  const departures = await departuresToReview(context);
  return (
    <TeamShell team={team} teams={teams} email={user.email} signOut={signOut}>
      <Warnings
        warnings={warnings}
        acknowledge={hasRole(context.role, "member") ? acknowledge.bind(null, team.id) : undefined}
      />
      <DepartureNotice teamId={team.id} emails={departures.map(({ email }) => email)} />
      {context.hub.mailer && !user.confirmed && (
        <UnconfirmedNotice email={user.email} mailLink={mailConfirmationLink} />
      )}
      {props.children}
    </TeamShell>
  );
}
