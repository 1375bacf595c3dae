"use client";

import { useState } from "react";
import { Badge } from "@/components/ui/badge";
import { Button } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { CodeBlock } from "@/components/ui/code-block";
import { CopyField } from "@/components/ui/copy";
import { Form, type FormProps } from "@/components/ui/form";
import { FormDialog } from "@/components/ui/form-dialog";
import { plural } from "@/components/ui/format";
import { Notice } from "@/components/ui/notice";
import { CodeInput, PasswordInput } from "./inputs";

interface Setup {
  secret: string;
  /** The QR code, as a `data:` URL. */
  image: string;
}

type Codes = { recoveryCodes: string[] };

interface Props {
  secondFactor: { recoveryCodesLeft: number } | null;
  hasPassword: boolean;
  begin: FormProps<Setup>["action"];
  enable: FormProps<Codes>["action"];
  renew: FormProps<Codes>["action"];
  disable: FormProps<unknown>["action"];
}

function RecoveryCodes({ recoveryCodes, onSaved }: Codes & { onSaved(): void }) {
  return (
    <Notice tone="warn" role="status" title="Save these recovery codes now. They are not shown again.">
      <div className="mt-2 space-y-2">
        <p>Each signs you in once if you lose your authenticator app.</p>
        <CodeBlock label="Recovery codes" code={recoveryCodes.join("\n")} />
        <Button onClick={onSaved}>I have saved them</Button>
      </div>
    </Notice>
  );
}

function SetUp({ hasPassword, begin, enable, onEnabled }: Props & { onEnabled(codes: Codes): void }) {
  const [setup, setSetup] = useState<Setup>();
  if (!setup) {
    return (
      <Form key="begin" action={begin} submit="Set up" onDone={setSetup} className="max-w-sm space-y-4">
        {hasPassword && <PasswordInput label="Your password" />}
      </Form>
    );
  }
  return (
    <div className="flex flex-wrap gap-6">
      <img src={setup.image} alt="QR code for your authenticator app" className="size-44 rounded-md" />
      <Form action={enable} submit="Turn on" onDone={onEnabled} className="min-w-0 flex-[1_1_16rem] space-y-4">
        <p>Scan this with an authenticator app, or type the key into it.</p>
        <CopyField label="Setup key" value={setup.secret} />
        <CodeInput hint="The six digits that the app then shows." inputMode="numeric" autoFocus className="max-w-64" />
      </Form>
    </div>
  );
}

export function SecondFactorCard(props: Props) {
  const { secondFactor, renew, disable } = props;
  const [codes, setCodes] = useState<Codes>();
  async function renewAndShow(form: FormData) {
    const result = await renew(form);
    if (result.ok) setCodes(result.value);
    return result;
  }
  return (
    <Card
      title="Second factor"
      description="Signing in also asks for a code from an authenticator app."
      actions={<Badge tone={secondFactor ? "good" : "neutral"}>{secondFactor ? "On" : "Off"}</Badge>}
    >
      {codes && <RecoveryCodes {...codes} onSaved={() => setCodes(undefined)} />}
      {secondFactor ? (
        <div className="flex flex-wrap items-center gap-2">
          <p className="mr-auto">You have {plural(secondFactor.recoveryCodesLeft, "recovery code")} left.</p>
          <FormDialog
            label="Renew recovery codes"
            title="Renew your recovery codes?"
            description="The old ones stop working."
            action={renewAndShow}
          >
            <CodeInput />
          </FormDialog>
          <FormDialog
            variant="danger"
            label="Turn off"
            title="Turn the second factor off?"
            description="You cannot open a team that requires one until you set it up again."
            action={disable}
          >
            <CodeInput />
          </FormDialog>
        </div>
      ) : (
        <SetUp {...props} onEnabled={setCodes} />
      )}
    </Card>
  );
}
