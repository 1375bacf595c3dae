import { ActionButton } from "@/components/ui/action-button";
import { Badge, statusWord } from "@/components/ui/badge";
import { Table, Td, Th, Tr } from "@/components/ui/table";
import { Time } from "@/components/ui/time";
import type { Role } from "@/lib/domain/enums";
import type { ActionResult } from "@/lib/http/action";

interface Props {
  invitations: { id: string; email: string; role: Role; expiresAt: Date; expired: boolean }[];
  withdraw(input: { id: string }): Promise<ActionResult>;
}

export function InvitationTable({ invitations, withdraw }: Props) {
  const head = (
    <>
      <Th>Address</Th>
      <Th>Role</Th>
      <Th wide>Expires</Th>
      <Th>
        <span className="sr-only">Actions</span>
      </Th>
    </>
  );
  return (
    <Table label="Invitations" head={head}>
      {invitations.map(({ id, email, role, expiresAt, expired }) => (
        <Tr key={id}>
          <Td className="w-full font-medium wrap-anywhere">
            {email} {expired && <Badge tone="warn">Expired</Badge>}
          </Td>
          <Td>{statusWord(role)}</Td>
          <Td wide className="text-muted">
            <Time value={expiresAt} />
          </Td>
          <Td right>
            <ActionButton size="sm" action={withdraw.bind(null, { id })} done="The invitation is withdrawn.">
              Withdraw
            </ActionButton>
          </Td>
        </Tr>
      ))}
    </Table>
  );
}
