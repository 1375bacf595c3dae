import type { ReactNode } from "react";
import { StatusBadge } from "@/components/ui/badge";
import { Card } from "@/components/ui/card";
import { Input, Select } from "@/components/ui/field";
import { Form, type FormProps } from "@/components/ui/form";
import type { ProviderInfo } from "@/lib/providers";
import type { ConnectionView } from "@/lib/services/connections/view";

type Kind = "basic" | "token";

interface Props {
  connection: ConnectionView;
  provider: ProviderInfo;
  /** Undefined when the user may not change credentials. */
  edit?: { action: FormProps<unknown>["action"]; removeButton(kind: Kind, name: string): ReactNode };
}

const FIELDS: Record<Kind, ReactNode> = {
  basic: (
    <div className="grid gap-3 sm:grid-cols-2">
      <Input name="credentials.basic.username" label="User name" autoComplete="off" />
      <Input name="credentials.basic.password" label="Password" type="password" autoComplete="new-password" />
    </div>
  ),
  token: (
    <div className="grid gap-3 sm:grid-cols-[8rem_1fr_1fr]">
      <Select name="credentials.token.in" label="Sent in">
        <option value="header">A header</option>
        <option value="query">The query</option>
      </Select>
      <Input name="credentials.token.name" label="Token name" placeholder="x-api-token" mono autoComplete="off" />
      <Input name="credentials.token.value" label="Token value" mono autoComplete="off" />
    </div>
  ),
};

export function CredentialsCard({ connection, provider, edit }: Props) {
  const { basic, token } = connection.credentials;
  const kinds = [
    { kind: "basic", name: "Basic auth", state: basic && "Required" },
    { kind: "token", name: "Token", state: token && `Required in ${token === "query" ? "the query" : "a header"}` },
  ] as const;
  const description = provider.acceptsCredentialsAlone
    ? `Checked on every request. With a secret saved, ${provider.name}'s signature must pass too. Without one, the credentials are enough.`
    : "Checked on every request, besides the signature.";
  return (
    <Card title="Credentials" description={description} flush>
      <div className="divide-y">
        {kinds.map(({ kind, name, state }) => (
          <div key={kind} className="space-y-2 px-4 py-3">
            <div className="flex flex-wrap items-center gap-2">
              <h3 className="font-medium">{name}</h3>
              <StatusBadge status={state ? "active" : "off"}>{state || "Not required"}</StatusBadge>
              {state && <span className="ml-auto">{edit?.removeButton(kind, name)}</span>}
            </div>
            {edit && (
              <details>
                <summary className="text-accent">{`${state ? "Replace" : "Require"} ${kind === "basic" ? name : "a token"}`}</summary>
                <Form
                  action={edit.action}
                  label={name}
                  submit="Save"
                  done={`${name} is now required.`}
                  reset
                  className="mt-3 max-w-2xl space-y-3"
                >
                  <input type="hidden" name="id" value={connection.id} />
                  {FIELDS[kind]}
                </Form>
              </details>
            )}
          </div>
        ))}
      </div>
    </Card>
  );
}
