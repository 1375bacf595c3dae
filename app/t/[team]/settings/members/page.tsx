import { departuresToReview } from "@/app/t/[team]/departures";
import { DepartureCard } from "@/components/settings/departure-card";
import { InvitationTable } from "@/components/settings/invitation-table";
import { InviteForm } from "@/components/settings/invite-form";
import { MemberTable } from "@/components/settings/member-table";
import { RoleGuide } from "@/components/settings/roles";
import { ActionButton } from "@/components/ui/action-button";
import { Card } from "@/components/ui/card";
import { requireTeam } from "@/lib/auth/session";
import { hasRole, ROLES } from "@/lib/domain/enums";
import type { TeamPageProps } from "@/lib/http/page";
import { INVITATION_DAYS, invite } from "@/lib/services/invitations/create";
import { listInvitations } from "@/lib/services/invitations/read";
import { countKeysByCreator } from "@/lib/services/keys/read";
import { listMembers } from "@/lib/services/members/membership";
import { getSecondFactorRule } from "@/lib/services/teams/second-factor";
import { changeRole, remove, sendInvitation, withdrawInvitation } from "../actions";
import { requireSecondFactor, review } from "./actions";

export const metadata = { title: "Members" };

export default async function MembersPage({ params }: TeamPageProps) {
  const context = await requireTeam((await params).team);
  const { teamId, role, actor } = context;
  const manages = hasRole(role, invite.role);
  const roles = manages ? ROLES.filter((each) => hasRole(role, each)) : [];
  const [members, invitations, keys, departures, { required }] = await Promise.all([
    listMembers(context, {}),
    manages ? listInvitations(context, {}) : [],
    manages ? countKeysByCreator(context, {}) : undefined,
    departuresToReview(context),
    getSecondFactorRule(context, {}),
  ]);
  return (
    <>
      {departures.map((departure) => (
        <DepartureCard key={departure.id} departure={departure} review={review.bind(null, teamId)} />
      ))}
      {manages && (
        <Card
          title="Invite someone"
          description={`The link works once, for ${INVITATION_DAYS} days. Inviting an address again replaces its link.`}
        >
          <InviteForm
            action={sendInvitation.bind(null, teamId)}
            roles={roles}
            openIds={invitations.map(({ id }) => id)}
          />
        </Card>
      )}
      <Card flush title="Members" description={!manages && "An admin can invite people and change roles."}>
        <MemberTable
          members={members.map((member) => ({ ...member, keys: keys?.get(member.email) ?? 0 }))}
          currentUserId={actor.id}
          roles={roles}
          changeRole={changeRole.bind(null, teamId)}
          remove={remove.bind(null, teamId)}
        />
      </Card>
      {invitations.length > 0 && (
        <Card flush title="Not yet joined">
          <InvitationTable invitations={invitations} withdraw={withdrawInvitation.bind(null, teamId)} />
        </Card>
      )}
      <Card
        title={required ? "A second factor is required" : "A second factor is optional"}
        description="Where it is required, a member without one must set it up before opening the team. API keys are not affected."
        actions={
          manages && (
            <ActionButton
              action={requireSecondFactor.bind(null, teamId, { required: !required })}
              done="The team is saved."
            >
              {required ? "Make it optional" : "Require it"}
            </ActionButton>
          )
        }
      />
      <RoleGuide />
    </>
  );
}
