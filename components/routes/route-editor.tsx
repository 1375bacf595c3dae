"use client";

import { useRouter } from "next/navigation";
import { useEffect, useState } from "react";
import { PastEventsOffer } from "@/components/replays/past-events-offer";
import type { ReplayAction } from "@/components/replays/replay-dialog";
import { Button, LinkButton } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { Form, Submit } from "@/components/ui/form";
import { Notice } from "@/components/ui/notice";
import { toast } from "@/components/ui/toast";
import { getsSignedEvent } from "@/lib/domain/enums";
import type { ActionResult } from "@/lib/http/action";
import type { RouteChoices } from "@/lib/services/routes/choices";
import type { ChosenEvent } from "@/lib/services/routes/chosen-event";
import { firstEmptyField } from "./condition";
import { rulesOf, type Draft, type Rules } from "./draft";
import { FilterFields } from "./filter-fields";
import { OutputFields } from "./output-fields";
import { PacingFields } from "./pacing-fields";
import { PreviewCard } from "./preview-card";
import { SourceAndDestinationFields } from "./source-and-destination-fields";
import { TypeFields } from "./type-fields";
import { useDraft } from "./use-draft";
import { usePreview, type PreviewAction } from "./use-preview";

type Saving =
  | {
      id?: undefined;
      save(
        input: Rules & Pick<Draft, "connectionIds" | "destinationId">,
      ): Promise<ActionResult<{ data: { id: string }[] }>>;
    }
  | { id: string; save(input: Rules & { id: string }): Promise<ActionResult>; replay: ReplayAction };

type Props = Saving & {
  base: string;
  choices: RouteChoices;
  initial: Draft;
  preview: PreviewAction;
  /** The event that the user came from. The rules are tried on it first, and it can be sent once they are saved. */
  event?: ChosenEvent;
  send(input: { id: string; destinationId: string }): Promise<ActionResult>;
};

const refusal = (field: string | undefined, message: string): ActionResult => ({
  ok: false,
  error: { code: "invalid_input", field, message },
});

/** Creates routes from one or more connections to a destination. With `id`, it edits that route instead. */
export function RouteEditor(props: Props) {
  const { base, choices, initial } = props;
  const router = useRouter();
  const draftName = props.id ?? [base, ...initial.connectionIds, initial.destinationId].join(" ");
  const { draft, change, unsaved, restored, markSaved, discard } = useDraft(draftName, initial);
  const editing = { draft, change };
  const picked = choices.connections.filter(({ id }) => draft.connectionIds.includes(id));
  const connectionIds = picked.map(({ id }) => id);
  const providers = choices.providers.filter(({ id }) => picked.some(({ provider }) => provider === id));
  const destination = choices.destinations.find(({ id }) => id === draft.destinationId);
  const type = destination?.type ?? "http";
  const isHttp = getsSignedEvent(type);
  const maySync =
    type === "http" && providers.length > 0 && providers.every((provider) => provider.hasSynchronousHooks);
  const reportsShipments = providers.some((provider) => provider.reportsShipments);
  const rules = rulesOf(draft, { isHttp, maySync });
  const event = picked.some(({ id }) => id === props.event?.connectionId) ? props.event : undefined;
  const emptyField = firstEmptyField(draft.conditions);
  const previewInput = { ...rules, connectionIds, destinationId: destination?.id, eventId: event?.id };
  const state = usePreview(props.preview, previewInput, emptyField?.message);
  const previewed = state.preview?.data.find(({ eventId }) => eventId === event?.id);

  const [saves, setSaves] = useState(0);
  useEffect(() => {
    // What follows a save, such as the offer of past events, appears above the form.
    if (saves > 0) window.scrollTo({ top: 0 });
  }, [saves]);

  /** Sending one event ignores the filter, so the rules are tried on it first. The preview on the page may be stale. */
  async function checkEvent(): Promise<ActionResult> {
    const tried = await props.preview(previewInput);
    const reason = tried.ok && tried.value.data.find(({ eventId }) => eventId === event?.id)?.reason;
    return reason
      ? refusal(undefined, `Nothing was saved, because the event would still not be sent. ${reason}`)
      : tried;
  }

  async function save(form: FormData): Promise<ActionResult> {
    if (emptyField) return refusal(emptyField.field, emptyField.message);
    if (connectionIds.length === 0) return refusal("connectionIds", "Tick at least one connection.");
    if (!destination) return refusal("destinationId", "Choose where the events go.");
    const toSend = form.has("sendEvent") ? event : undefined;
    const checked = toSend && (await checkEvent());
    if (checked?.ok === false) return checked;

    let createdId: string | undefined;
    if (props.id === undefined) {
      const created = await props.save({ ...rules, connectionIds, destinationId: destination.id });
      if (!created.ok) return created;
      createdId = created.value.data[0]!.id;
    } else {
      const updated = await props.save({ ...rules, id: props.id });
      if (!updated.ok) return updated;
    }
    markSaved(draft);
    const sent = toSend && (await props.send({ id: toSend.id, destinationId: destination.id }));
    if (sent?.ok === false) toast(`The route is saved, but the event was not sent. ${sent.error.message}`, "bad");
    else if (sent) toast("The route is saved, and the event is being sent.");
    else if (!createdId) toast("The route is saved.");
    if (createdId) router.push(`${base}/routes?created=${createdId}`);
    else setSaves((count) => count + 1);
    return { ok: true, value: undefined };
  }

  const create = connectionIds.length > 1 ? `Create ${connectionIds.length} routes` : "Create route";
  const maySend = event !== undefined && event.status !== "succeeded" && !rules.synchronous;
  const footer = (
    <>
      {maySend && (
        <Submit name="sendEvent" value="true">
          {props.id ? "Save and retry" : "Save and send the event"}
        </Submit>
      )}
      <Submit variant={maySend ? "secondary" : "primary"}>{props.id ? "Save changes" : create}</Submit>
      <LinkButton href={`${base}/routes`} onClick={discard}>
        Cancel
      </LinkButton>
      {unsaved && props.id && <span className="text-muted">Not saved yet</span>}
    </>
  );
  return (
    <>
      {restored && (
        <Notice title="Your unsaved changes are back" action={<Button onClick={discard}>Discard them</Button>}>
          You left this page without saving them. They have no effect until you do.
        </Notice>
      )}
      {props.id !== undefined && saves > 0 && destination && !initial.synchronous && (
        <PastEventsOffer
          key={saves}
          base={base}
          destinationId={destination.id}
          destinationName={destination.name}
          connectionIds={connectionIds}
          replay={props.replay}
          revision={event?.status ?? undefined}
        />
      )}
      <div className="grid items-start gap-4 xl:grid-cols-2">
        <Form action={save} footer={footer} className="min-w-0 space-y-4">
          {!props.id && (
            <Card title="From and to">
              <SourceAndDestinationFields base={base} choices={choices} {...editing} />
            </Card>
          )}
          <Card title="Which events">
            <TypeFields providers={providers} {...editing} />
            <FilterFields
              preview={state.preview}
              reportsShipments={reportsShipments}
              whySkipped={previewed?.outcome === "skipped" ? previewed.reason : undefined}
              {...editing}
            />
          </Card>
          <Card title="What is sent">
            <OutputFields
              isHttp={isHttp}
              maySync={maySync}
              state={state}
              failsOnEvent={previewed?.outcome === "failed"}
              {...editing}
            />
          </Card>
          {!rules.synchronous && (
            <Card title="When it is sent">
              <PacingFields preview={state.preview} reportsShipments={reportsShipments} {...editing} />
            </Card>
          )}
        </Form>
        <PreviewCard base={base} state={state} connections={choices.connections} chosenId={event?.id} />
      </div>
    </>
  );
}
