"use client";

import { useState } from "react";
import { Button } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { Dialog, DialogClose } from "@/components/ui/dialog";
import { Form } from "@/components/ui/form";
import { OverlapSelect } from "@/components/ui/overlap-select";
import { SecretOnce } from "@/components/ui/secret-once";
import { Time } from "@/components/ui/time";
import type { ActionResult } from "@/lib/http/action";
import { VerifySnippets } from "./verify-snippets";

interface Props {
  id: string;
  previousSecretExpiresAt: Date | null;
  /** Undefined when the user may not rotate the secret. */
  rotate?(data: FormData): Promise<ActionResult<{ secret: string }>>;
}

export function SigningSecret({ id, previousSecretExpiresAt, rotate }: Props) {
  const [open, setOpen] = useState(false);
  const [secret, setSecret] = useState<string>();
  function onDone(rotated: { secret: string }) {
    setSecret(rotated.secret);
    setOpen(false);
  }
  const dialog = rotate && (
    <Dialog
      trigger={<Button size="sm">Rotate secret</Button>}
      title="Rotate the signing secret"
      description={`Requests are signed with the old and the new secret for a while, so that your endpoint has time to switch.${previousSecretExpiresAt ? " The secret from before the last rotation expires immediately." : ""}`}
      open={open}
      onOpenChange={setOpen}
    >
      <Form action={rotate} onDone={onDone} submit="Rotate" footer={<DialogClose />}>
        <input type="hidden" name="id" value={id} />
        <OverlapSelect />
      </Form>
    </Dialog>
  );
  return (
    <Card
      title="Signing secret"
      description="It is shown only once. If it is lost, an admin can rotate it."
      actions={dialog}
    >
      {secret && <SecretOnce label="New signing secret" value={secret} />}
      {previousSecretExpiresAt && (
        <p>
          Requests are also signed with the previous secret until <Time value={previousSecretExpiresAt} exact />.
        </p>
      )}
      <details open={Boolean(secret)}>
        <summary className="font-medium">Code that verifies a request</summary>
        <div className="mt-3">
          <VerifySnippets />
        </div>
      </details>
    </Card>
  );
}
