"use client";

import { useRef, useState, type KeyboardEvent, type ReactNode } from "react";
import { Card } from "@/components/ui/card";
import { Form, Submit } from "@/components/ui/form";
import { toast } from "@/components/ui/toast";
import type { ActionResult } from "@/lib/http/action";
import type { TrialView } from "@/lib/services/connections/try-scheme";
import type { ConnectionView } from "@/lib/services/connections/view";
import type { OptionField } from "@/lib/services/providers/option-fields";
import { OptionInputs, readOptions } from "./option-inputs";
import { readTrial, TrialInputs, TrialResult, type TrialChoices } from "./trial-inputs";

type Options = { options: Record<string, unknown> };

interface Props {
  /** Undefined while the connection is being created. */
  connection?: ConnectionView;
  fields: OptionField[];
  choices: TrialChoices;
  /** Each of these actions is undefined when the user may not use it. */
  tryOut?(input: Options & ReturnType<typeof readTrial> & { connectionId?: string }): Promise<ActionResult<TrialView>>;
  update?(input: Options & { id: string }): Promise<ActionResult>;
  create?(input: Options & { name: string; provider: string }): Promise<ActionResult>;
  /** Rendered above the scheme's fields. */
  children?: ReactNode;
}

function groupOf({ name }: OptionField): string {
  if (/^(timestamp|tolerance)/.test(name)) return "Time";
  if (/^(challenge|response)/.test(name)) return "Challenge and response";
  return /^(type|id)/.test(name) ? "Type and id" : "Signature";
}

/** One form with two buttons, so that a scheme can be tried before it is saved. */
export function SchemeForm({ connection, fields, choices, tryOut, update, create, children }: Props) {
  const [trial, setTrial] = useState<TrialView>();
  const tryButton = useRef<HTMLButtonElement>(null);

  // Enter would press the form's first button, and save a scheme that was only meant to be tried.
  function tryOnEnter(event: KeyboardEvent) {
    if (event.key !== "Enter" || event.target instanceof HTMLTextAreaElement) return;
    event.preventDefault();
    tryButton.current?.click();
  }

  async function submit(data: FormData): Promise<ActionResult> {
    const options = readOptions(fields, data);
    if (data.get("intent") === "try") {
      const result = await tryOut!({ options, connectionId: connection?.id, ...readTrial(data) });
      setTrial(result.ok ? result.value : undefined);
      return result;
    }
    if (!connection) return create!({ name: String(data.get("name")), provider: "custom", options });
    const result = await update!({ id: connection.id, options });
    if (result.ok) toast("The scheme is saved.");
    return result;
  }

  return (
    <Form action={submit} label="Scheme">
      {/* Any edit clears the trial's result, which no longer applies. */}
      <div onChange={() => setTrial(undefined)} className="grid items-start gap-4 xl:grid-cols-[minmax(0,1fr)_22rem]">
        <Card
          title="How the sender signs"
          description={
            connection
              ? "Or take these from the sender's documentation."
              : "You can leave these as they are, and have them worked out from the first request."
          }
        >
          {children}
          {[...new Set(fields.map(groupOf))].map((group) => (
            <fieldset key={`${group} ${JSON.stringify(connection?.options)}`} disabled={!tryOut} className="min-w-0">
              <legend className="mb-2 text-xs font-semibold tracking-wide text-muted uppercase">{group}</legend>
              <OptionInputs
                fields={fields.filter((each) => groupOf(each) === group)}
                values={connection?.options ?? {}}
              />
            </fieldset>
          ))}
          {update || create ? (
            <Submit>{create ? "Create connection" : "Save scheme"}</Submit>
          ) : (
            <p className="text-muted">Only an admin can change the scheme.</p>
          )}
        </Card>
        {tryOut && (
          <Card
            title="Try it"
            description="Uses the fields as they are now, and saves nothing."
            className="xl:sticky xl:top-4"
          >
            <div onKeyDown={tryOnEnter} className="space-y-4">
              <TrialInputs {...choices} />
            </div>
            <Submit ref={tryButton} name="intent" value="try" variant="secondary">
              Try the scheme
            </Submit>
            {trial && <TrialResult trial={trial} />}
          </Card>
        )}
      </div>
    </Form>
  );
}
