import { Users } from "lucide-react";
import { statusWord } from "@/components/ui/badge";
import { LinkButton } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { EmptyState } from "@/components/ui/empty-state";
import { RowLink, Table, Td, Th, Tr } from "@/components/ui/table";
import type { Membership } from "@/lib/services/teams/read";

export function TeamList({ teams, mayCreateTeam }: { teams: Membership[]; mayCreateTeam: boolean }) {
  const head = (
    <>
      <Th>Team</Th>
      <Th right>Role</Th>
    </>
  );
  return (
    <Card flush title="Teams" actions={mayCreateTeam && <LinkButton href="/account/new-team">New team</LinkButton>}>
      {teams.length > 0 ? (
        <Table label="Teams" head={head}>
          {teams.map(({ id, name, role }) => (
            <Tr key={id}>
              <Td fill>
                <RowLink className="link" href={`/t/${id}`}>
                  {name}
                </RowLink>
              </Td>
              <Td right>{statusWord(role)}</Td>
            </Tr>
          ))}
        </Table>
      ) : (
        <EmptyState icon={Users} title="You are in no team">
          {mayCreateTeam ? "Create one, or ask" : "Ask"} a team's admin for an invitation.
        </EmptyState>
      )}
    </Card>
  );
}
