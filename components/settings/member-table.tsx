import { Badge, statusWord } from "@/components/ui/badge";
import { Checkbox, Fieldset, Radio } from "@/components/ui/field";
import type { FormProps } from "@/components/ui/form";
import { FormDialog } from "@/components/ui/form-dialog";
import { plural } from "@/components/ui/format";
import { Table, Td, Th, Tr } from "@/components/ui/table";
import { Time } from "@/components/ui/time";
import type { Role } from "@/lib/domain/enums";
import { ROLE_DESCRIPTIONS } from "./roles";

interface Member {
  id: string;
  email: string;
  role: Role;
  joinedAt: Date;
  /** Null if the signed-in user may not know. */
  secondFactor: boolean | null;
  /** The number of API keys that this member created and that are not revoked. */
  keys: number;
}

interface MemberActions {
  /** The roles that the signed-in user may grant and take away. */
  roles: Role[];
  changeRole: FormProps<unknown>["action"];
  remove: FormProps<unknown>["action"];
}

function RoleDialog({ member, roles, changeRole }: MemberActions & { member: Member }) {
  const description = "It takes effect at once. A lower role withdraws the invitations that they made.";
  return (
    <FormDialog size="sm" label="Change role" title={member.email} description={description} action={changeRole}>
      <input type="hidden" name="id" value={member.id} />
      <Fieldset name="role" label="Role">
        {roles.map((role) => (
          <Radio
            key={role}
            name="role"
            value={role}
            label={statusWord(role)}
            hint={ROLE_DESCRIPTIONS[role]}
            defaultChecked={role === member.role}
          />
        ))}
      </Fieldset>
    </FormDialog>
  );
}

function RemoveDialog({ member, remove }: MemberActions & { member: Member }) {
  const title = `Remove ${member.email}?`;
  const description =
    "They lose access at once, and the invitations that they made are withdrawn. You then review the destinations that they made.";
  return (
    <FormDialog size="sm" variant="danger" label="Remove" title={title} description={description} action={remove}>
      <input type="hidden" name="id" value={member.id} />
      {member.keys > 0 && (
        <Checkbox
          name="revokeKeys"
          defaultChecked
          label={`Revoke the ${plural(member.keys, "API key")} that they made`}
          hint="They may have a copy. Whatever calls the API with such a key stops working."
        />
      )}
    </FormDialog>
  );
}

export function MemberTable({
  members,
  currentUserId,
  ...actions
}: MemberActions & { members: Member[]; currentUserId: string }) {
  const head = (
    <>
      <Th>Member</Th>
      <Th wide>Role</Th>
      <Th wide>Joined</Th>
      <Th>
        <span className="sr-only">Actions</span>
      </Th>
    </>
  );
  return (
    <Table label="Members" head={head}>
      {members.map((member) => (
        <Tr key={member.id}>
          <Td className="w-full font-medium wrap-anywhere">
            {member.email} {member.id === currentUserId && <Badge>You</Badge>}{" "}
            {member.secondFactor && <Badge tone="good">Second factor</Badge>}
            <p className="font-normal text-muted lg:hidden">{statusWord(member.role)}</p>
          </Td>
          <Td wide>{statusWord(member.role)}</Td>
          <Td wide className="text-muted">
            <Time value={member.joinedAt} />
          </Td>
          <Td>
            {actions.roles.includes(member.role) && (
              <div className="flex gap-2 max-sm:flex-col">
                <RoleDialog member={member} {...actions} />
                {member.id !== currentUserId && <RemoveDialog member={member} {...actions} />}
              </div>
            )}
          </Td>
        </Tr>
      ))}
    </Table>
  );
}
