"use client";

import { Plus, X } from "lucide-react";
import { useState } from "react";
import { Button } from "@/components/ui/button";
import { Fieldset, Input, Select, Textarea } from "@/components/ui/field";
import type { DestinationView } from "@/lib/services/destinations/view";
import { AUTH_NAMES } from "./form-values";

/** Keeps a password manager from filling in the user's own sign-in. */
export const SECRET_INPUT = { type: "password", autoComplete: "new-password", mono: true } as const;

export const PLAIN_INPUT = { autoComplete: "off", autoCapitalize: "none", spellCheck: false, mono: true } as const;

export function AuthFields({ saved }: { saved?: DestinationView["auth"] }) {
  const [type, setType] = useState(saved ? "saved" : "none");
  return (
    <div className="grid gap-3 sm:grid-cols-3">
      <Select name="auth" label="Authentication" value={type} onChange={(event) => setType(event.target.value)}>
        {saved && <option value="saved">Saved: {AUTH_NAMES[saved.type]}</option>}
        <option value="none">None</option>
        <option value="basic">{AUTH_NAMES.basic}</option>
        <option value="bearer">{AUTH_NAMES.bearer}</option>
        <option value="oauth2">{AUTH_NAMES.oauth2}</option>
      </Select>
      {type === "basic" && <Input name="auth.username" label="Username" autoComplete="off" mono />}
      {type === "basic" && <Input name="auth.password" label="Password" {...SECRET_INPUT} />}
      {type === "bearer" && <Input name="auth.token" label="Token" className="sm:col-span-2" {...SECRET_INPUT} />}
      {type === "oauth2" && (
        <>
          <Input
            name="auth.tokenUrl"
            label="Token URL"
            className="sm:col-span-2"
            defaultValue={saved?.tokenUrl}
            {...PLAIN_INPUT}
          />
          <Input name="auth.clientId" label="Client ID" defaultValue={saved?.clientId} {...PLAIN_INPUT} />
          <Input name="auth.clientSecret" label="Client secret" {...SECRET_INPUT} />
          <Input name="auth.scope" label="Scope" optional defaultValue={saved?.scope} {...PLAIN_INPUT} />
        </>
      )}
    </div>
  );
}

export function CertificateFields({ saved }: { saved?: DestinationView["clientCertificate"] }) {
  const [choice, setChoice] = useState(saved ? "saved" : "none");
  return (
    <>
      <Select
        name="clientCertificate"
        label="Client certificate"
        hint="For a destination that requires mutual TLS."
        value={choice}
        onChange={(event) => setChoice(event.target.value)}
      >
        {saved && <option value="saved">Saved: {saved.subject}</option>}
        <option value="none">None</option>
        <option value="new">Paste a certificate</option>
      </Select>
      {choice === "new" && (
        <div className="grid gap-3 sm:grid-cols-2">
          <Textarea
            name="clientCertificate.cert"
            label="Certificate"
            hint="In PEM format, followed by its intermediate certificates."
            rows={5}
            {...PLAIN_INPUT}
          />
          <Textarea
            name="clientCertificate.key"
            label="Private key"
            hint="In PEM format, without a passphrase. It is not shown again."
            rows={5}
            {...PLAIN_INPUT}
          />
        </div>
      )}
    </>
  );
}

export function HeaderFields({ saved = [] }: { saved?: string[] }) {
  const [rows, setRows] = useState(saved.map((name, key) => ({ key, name })));
  const add = () => setRows([...rows, { key: (rows.at(-1)?.key ?? 0) + 1, name: "" }]);
  return (
    <Fieldset name="headers" label="Custom headers" hint="Values are stored encrypted, and are not shown again.">
      {rows.map(({ key, name }, index) => (
        <div key={key} className="grid grid-cols-[1fr_1fr_auto] items-center gap-2">
          <input type="hidden" name="headerSaved" value={String(name !== "")} />
          <Input
            name="headerName"
            label={`Header ${index + 1} name`}
            placeholder="x-api-key"
            defaultValue={name}
            readOnly={name !== ""}
            autoComplete="off"
            hideLabel
            mono
          />
          <Input
            name="headerValue"
            label={`Header ${index + 1} value`}
            placeholder={name ? "Unchanged" : "Value"}
            hideLabel
            {...SECRET_INPUT}
          />
          <Button
            variant="ghost"
            size="sm"
            aria-label={`Remove header ${index + 1}`}
            onClick={() => setRows(rows.filter((row) => row.key !== key))}
          >
            <X aria-hidden />
          </Button>
        </div>
      ))}
      <Button size="sm" onClick={add}>
        <Plus aria-hidden /> Add header
      </Button>
    </Fieldset>
  );
}
