"use client";

import type { ReactNode } from "react";
import { LinkButton } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { Checkbox, Input, Select } from "@/components/ui/field";
import { Form } from "@/components/ui/form";
import { DESTINATION_METHODS } from "@/lib/domain/enums";
import type { ActionResult } from "@/lib/http/action";
import type { DestinationView } from "@/lib/services/destinations/view";
import { AuthFields, CertificateFields, HeaderFields, PLAIN_INPUT, SECRET_INPUT } from "./credential-fields";
import { DeliveryFields } from "./delivery-fields";
import {
  destinationInput,
  duplicateHeaderName,
  methodInWords,
  type DestinationInput,
  type KindInfo,
} from "./form-values";

function KindField({ field, saved }: { field: KindInfo["fields"][number]; saved?: DestinationView }) {
  const { name, label, hint, optional, secret, choices } = field;
  const common = { name, label, hint, optional, defaultValue: saved?.fields[name] };
  if (secret) return <Input {...common} {...SECRET_INPUT} placeholder={saved && "Unchanged"} />;
  if (!choices) return <Input {...common} {...PLAIN_INPUT} />;
  return (
    <Select {...common}>
      {optional && <option value="">Default</option>}
      {choices.map((choice) => (
        <option key={choice}>{choice}</option>
      ))}
    </Select>
  );
}

function Fold({ title, open, children }: { title: string; open: boolean; children: ReactNode }) {
  return (
    <details open={open} className="rounded-lg border bg-surface shadow-card">
      <summary className="rounded-lg px-4 py-3 font-semibold">{title}</summary>
      <div className="space-y-4 border-t p-4">{children}</div>
    </details>
  );
}

interface Props<Value> {
  kind: KindInfo;
  /** The destination being edited. Undefined for a new one. */
  saved?: DestinationView;
  cancelHref: string;
  save(input: DestinationInput): Promise<ActionResult<Value>>;
  onDone?(value: Value): void;
}

export function DestinationForm<Value>({ kind, saved, cancelHref, save, onDone }: Props<Value>) {
  async function submit(data: FormData): Promise<ActionResult<Value>> {
    const twice = duplicateHeaderName(data);
    if (twice)
      return {
        ok: false,
        error: { code: "invalid_input", field: "headers", message: `headers must not contain ${twice} twice.` },
      };
    return save(destinationInput(data, kind));
  }
  return (
    <Form
      action={submit}
      onDone={onDone}
      submit={saved ? "Save changes" : "Create destination"}
      footer={<LinkButton href={cancelHref}>Cancel</LinkButton>}
      className="max-w-3xl space-y-4"
    >
      <Card>
        {!saved && kind.steps.length > 0 && (
          <ol className="list-decimal space-y-1 pl-5 wrap-anywhere text-muted">
            {kind.steps.map((step) => (
              <li key={step}>{step}</li>
            ))}
          </ol>
        )}
        <Input name="name" label="Name" defaultValue={saved?.name} autoComplete="off" />
        {kind.fields.map((field) => (
          <KindField key={field.name} field={field} saved={saved} />
        ))}
        <Checkbox
          name="receivesAlerts"
          label="Also send the team's alerts here"
          hint="One message when something starts to go wrong, and one when it ends."
          defaultChecked={saved?.receivesAlerts}
        />
      </Card>
      {kind.type === "http" && (
        <Fold title="Authentication and headers" open={Boolean(saved)}>
          <AuthFields saved={saved?.auth} />
          <CertificateFields saved={saved?.clientCertificate} />
          <HeaderFields saved={saved?.headerNames} />
        </Fold>
      )}
      {kind.type === "http" && (
        <Fold title="Method and path" open={Boolean(saved)}>
          <Select name="method" label="Method" defaultValue={saved?.method ?? "POST"}>
            {DESTINATION_METHODS.map((method) => (
              <option key={method} value={method}>
                {methodInWords(method)}
              </option>
            ))}
          </Select>
          <Checkbox
            name="appendPath"
            label="Append the request's path and query"
            hint="If the vendor adds /orders?shop=north to the connection's address, it is added here too. Credentials are left out."
            defaultChecked={saved?.appendPath}
          />
        </Fold>
      )}
      <Fold title="Retries and limits" open={Boolean(saved)}>
        <DeliveryFields kind={kind} saved={saved} />
      </Fold>
    </Form>
  );
}
