"use client";

import { useState, type ReactNode } from "react";
import { Button } from "@/components/ui/button";
import { Input } from "@/components/ui/field";
import { Form, type FormProps } from "@/components/ui/form";
import { OverlapSelect } from "@/components/ui/overlap-select";
import { SecretOnce } from "@/components/ui/secret-once";
import type { ProviderInfo } from "@/lib/providers";
import { Prose } from "@/components/ui/code-block";

interface Props {
  connectionId: string;
  about: ProviderInfo["secret"];
  action: FormProps<unknown>["action"];
  /** True when the connection already has a valid secret, which the new one will replace. */
  replacing?: boolean;
  /** Shown in place of the form, which stays mounted so that a generated secret can still be copied. */
  instead?: ReactNode;
  /** The label of the submit button, for an action that does more than save. */
  submit?: string;
}

/** Hex digits are also valid as text and as base64, so every scheme takes them. */
const randomSecret = () =>
  Array.from(crypto.getRandomValues(new Uint8Array(24)), (byte) => byte.toString(16).padStart(2, "0")).join("");

export function SecretForm({ connectionId, about, action, replacing, instead, submit = "Save secret" }: Props) {
  const [secret, setSecret] = useState("");
  const [generated, setGenerated] = useState<string>();
  const [toCopy, setToCopy] = useState<string>();

  function generate() {
    const made = randomSecret();
    setGenerated(made);
    setSecret(made);
  }

  // An empty field would be omitted, and the update would succeed without saving a secret. Send a space instead, which
  // the service rejects with an error on this field.
  function save(data: FormData) {
    data.set("secret", secret || " ");
    return action(data);
  }

  function onDone() {
    setToCopy(secret === generated ? secret : undefined);
    setSecret("");
  }

  return (
    <>
      {toCopy && (
        <SecretOnce label="Generated secret" value={toCopy}>
          Set the same secret at the vendor.
        </SecretOnce>
      )}
      {instead ?? (
        <Form
          action={save}
          label="Secret"
          submit={submit}
          done="The secret is saved."
          onDone={onDone}
          footer={about.chosenByUser && <Button onClick={generate}>Generate one</Button>}
          className="max-w-xl space-y-3"
        >
          <input type="hidden" name="id" value={connectionId} />
          <Input
            name="secret"
            label={about.name}
            hint={<Prose>{about.where}</Prose>}
            mono
            autoComplete="off"
            autoCapitalize="off"
            spellCheck={false}
            value={secret}
            onChange={(event) => setSecret(event.target.value)}
          />
          {about.label && (
            <Input
              name="secretLabel"
              label={about.label}
              optional
              mono
              autoComplete="off"
              hint="The new secret replaces only the secret that was saved with the same value here. If you leave this empty, the secret is tried on every request."
            />
          )}
          {replacing && (
            <OverlapSelect hint="Until then, requests signed with the new secret or with any that it replaces are accepted." />
          )}
        </Form>
      )}
    </>
  );
}
