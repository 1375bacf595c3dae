"use client";

import { useState } from "react";
import { statusWord } from "@/components/ui/badge";
import { Input, Select } from "@/components/ui/field";
import { Form, Submit, type FormProps } from "@/components/ui/form";
import { Notice } from "@/components/ui/notice";
import { SecretOnce } from "@/components/ui/secret-once";
import type { Role } from "@/lib/domain/enums";
import type { CreatedInvitation } from "@/lib/services/invitations/create";

function Outcome({ email, link, mailError }: CreatedInvitation) {
  if (!link) return <Notice tone="good">The invitation was mailed to {email}.</Notice>;
  return (
    <SecretOnce label="Invitation link" value={link}>
      {mailError && `It could not be mailed. ${mailError} `}Send it to {email} yourself.
    </SecretOnce>
  );
}

interface Props extends Pick<FormProps<CreatedInvitation>, "action"> {
  roles: Role[];
  /** The ids of the open invitations. A link is hidden once its invitation is no longer among them. */
  openIds: string[];
}

export function InviteForm({ action, roles, openIds }: Props) {
  const [invited, setInvited] = useState<CreatedInvitation>();
  return (
    <div>
      <Form action={action} label="Invite" reset onDone={setInvited} className="flex flex-wrap items-start gap-3">
        <Input name="email" label="Email" type="email" autoComplete="off" className="flex-[1_1_16rem]" />
        <Select name="role" label="Role" defaultValue="member" className="w-36">
          {roles.map((role) => (
            <option key={role} value={role}>
              {statusWord(role)}
            </option>
          ))}
        </Select>
        <Submit className="mt-6">Invite</Submit>
      </Form>
      <div role="status" className="not-empty:mt-4">
        {invited && openIds.includes(invited.id) && <Outcome {...invited} />}
      </div>
    </div>
  );
}
