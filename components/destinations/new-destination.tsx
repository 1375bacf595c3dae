"use client";

import { useRouter } from "next/navigation";
import { useState, type ReactNode } from "react";
import { LinkButton } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { SecretOnce } from "@/components/ui/secret-once";
import type { ActionResult } from "@/lib/http/action";
import { DestinationForm } from "./destination-form";
import type { DestinationInput, KindInfo } from "./form-values";
import { VerifySnippets } from "./verify-snippets";

interface Created {
  id: string;
  name: string;
  secret?: string;
}

interface Props {
  /** The team's base path, `/t/<teamId>`. */
  base: string;
  kind: KindInfo;
  /** A connection that gets a route to the destination when the destination is created. */
  connection?: { id: string; name: string };
  create(input: DestinationInput): Promise<ActionResult<Created>>;
  /** The tabs for choosing the destination's type. They are hidden with the form once the destination is created. */
  picker: ReactNode;
  /** Shown in place of the form, for a type that this hub cannot send to. */
  unavailable?: ReactNode;
}

/** Moves the focus to the confirmation, because the submit button that had it was removed with the form. */
const focus = (element: HTMLElement | null) => element?.focus();

function SecretStep({
  base,
  connection,
  created,
}: Pick<Props, "base" | "connection"> & { created: Required<Created> }) {
  return (
    <div className="max-w-3xl space-y-4">
      <p role="status" tabIndex={-1} ref={focus} className="wrap-anywhere outline-none">
        <strong>{created.name}</strong> was created
        {connection ? `, and gets every event of ${connection.name}.` : ". It gets events once a route leads to it."}
      </p>
      <SecretOnce label="Signing secret" value={created.secret} />
      <div className="flex flex-wrap gap-2">
        {connection ? (
          <LinkButton variant="primary" href={`${base}/connections/${connection.id}`}>
            Back to the connection
          </LinkButton>
        ) : (
          <LinkButton variant="primary" href={`${base}/routes/new?destinationId=${created.id}`}>
            Route a connection to it
          </LinkButton>
        )}
        <LinkButton href={`${base}/destinations/${created.id}`}>Open the destination</LinkButton>
      </div>
      <Card
        title="Verify what arrives"
        description="In the program that receives the events, reject any for which this function returns false."
      >
        <VerifySnippets />
      </Card>
    </div>
  );
}

export function NewDestination({ base, kind, connection, create, picker, unavailable }: Props) {
  const router = useRouter();
  const [created, setCreated] = useState<Required<Created>>();
  if (created) return <SecretStep base={base} connection={connection} created={created} />;
  return (
    <>
      {picker}
      {unavailable ?? (
        <DestinationForm
          key={kind.type}
          kind={kind}
          cancelHref={connection ? `${base}/connections/${connection.id}` : `${base}/destinations`}
          save={(input) => create({ ...input, connectionId: connection?.id })}
          onDone={({ id, name, secret }) =>
            secret ? setCreated({ id, name, secret }) : router.push(`${base}/destinations/${id}`)
          }
        />
      )}
    </>
  );
}
