"use client";

import { useState } from "react";
import { LinkButton } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { Form } from "@/components/ui/form";
import { getsSignedEvent } from "@/lib/domain/enums";
import type { ActionResult } from "@/lib/http/action";
import type { RouteChoices } from "@/lib/services/routes/choices";
import { firstEmptyField } from "./condition";
import { rulesOf, type Draft, type Rules } from "./draft";
import { SourceAndDestinationFields } from "./source-and-destination-fields";
import { FilterFields } from "./filter-fields";
import { PreviewCard } from "./preview-card";
import { OutputFields } from "./output-fields";
import { PacingFields } from "./pacing-fields";
import { TypeFields } from "./type-fields";
import { usePreview, type PreviewAction } from "./use-preview";

type Saving =
  | { id?: undefined; save(input: Rules & Pick<Draft, "connectionIds" | "destinationId">): Promise<ActionResult> }
  | { id: string; save(input: Rules & { id: string }): Promise<ActionResult> };

type Props = Saving & { base: string; choices: RouteChoices; initial: Draft; preview: PreviewAction };

const missing = (field: string, message: string): ActionResult => ({
  ok: false,
  error: { code: "invalid_input", field, message },
});

/** Creates routes from one or more connections to a destination. With `id`, it edits that route instead. */
export function RouteEditor(props: Props) {
  const { base, choices, initial } = props;
  const [draft, setDraft] = useState(initial);
  const editing = { draft, change: (part: Partial<Draft>) => setDraft((before) => ({ ...before, ...part })) };
  const { connectionIds, destinationId } = draft;
  const picked = choices.connections.filter(({ id }) => connectionIds.includes(id));
  const providers = choices.providers.filter(({ id }) => picked.some(({ provider }) => provider === id));
  const type = choices.destinations.find(({ id }) => id === destinationId)?.type ?? "http";
  const isHttp = getsSignedEvent(type);
  const maySync =
    type === "http" && providers.length > 0 && providers.every((provider) => provider.hasSynchronousHooks);
  const rules = rulesOf(draft, { isHttp, maySync });
  const emptyField = firstEmptyField(draft.conditions);
  const state = usePreview(
    props.preview,
    { ...rules, connectionIds, destinationId: destinationId || undefined },
    emptyField?.message,
  );

  async function save() {
    if (emptyField) return missing(emptyField.field, emptyField.message);
    if (props.id !== undefined) return props.save({ ...rules, id: props.id });
    if (connectionIds.length === 0) return missing("connectionIds", "Tick at least one connection.");
    if (destinationId === "") return missing("destinationId", "Choose where the events go.");
    return props.save({ ...rules, connectionIds, destinationId });
  }

  const create = connectionIds.length > 1 ? `Create ${connectionIds.length} routes` : "Create route";
  return (
    <div className="grid items-start gap-4 xl:grid-cols-2">
      <Form
        action={save}
        submit={props.id ? "Save changes" : create}
        done={props.id && "The route is saved."}
        footer={<LinkButton href={`${base}/routes`}>Cancel</LinkButton>}
        className="min-w-0 space-y-4"
      >
        {!props.id && (
          <Card title="From and to">
            <SourceAndDestinationFields base={base} choices={choices} {...editing} />
          </Card>
        )}
        <Card title="Which events">
          <TypeFields providers={providers} {...editing} />
          <FilterFields
            preview={state.preview}
            reportsShipments={providers.some((provider) => provider.reportsShipments)}
            {...editing}
          />
        </Card>
        <Card title="What is sent">
          <OutputFields isHttp={isHttp} maySync={maySync} {...editing} />
        </Card>
        {!rules.synchronous && (
          <Card title="When it is sent">
            <PacingFields {...editing} />
          </Card>
        )}
      </Form>
      <PreviewCard base={base} state={state} connections={choices.connections} />
    </div>
  );
}
