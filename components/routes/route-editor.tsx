"use client";

import { useState } from "react";
import { LinkButton } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { Form } from "@/components/ui/form";
import { getsSignedEvent } from "@/lib/domain/enums";
import type { ActionResult } from "@/lib/http/action";
import type { RouteChoices } from "@/lib/services/routes/choices";
import { firstGap } from "./condition";
import { rulesOf, type Draft, type Rules } from "./draft";
import { EndFields } from "./end-fields";
import { FilterFields } from "./filter-fields";
import { PreviewCard } from "./preview-card";
import { ShapeFields } from "./shape-fields";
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

/** Makes routes from several connections, or with `id` changes one. */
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
  const gap = firstGap(draft.conditions);
  const state = usePreview(
    props.preview,
    { ...rules, connectionIds, destinationId: destinationId || undefined },
    gap?.message,
  );

  async function save() {
    if (gap) return missing(gap.field, gap.message);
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
            <EndFields base={base} choices={choices} {...editing} />
          </Card>
        )}
        <Card title="Which events">
          <TypeFields providers={providers} {...editing} />
          <FilterFields
            paths={state.preview?.paths ?? []}
            reportsShipments={providers.some((provider) => provider.reportsShipments)}
            {...editing}
          />
        </Card>
        <Card title="What is sent">
          <ShapeFields isHttp={isHttp} maySync={maySync} {...editing} />
        </Card>
      </Form>
      <PreviewCard base={base} state={state} connections={choices.connections} />
    </div>
  );
}
