"use client";

import { Checkbox, Fieldset, Radio } from "@/components/ui/field";
import type { DraftProps } from "./draft";
import { TransformField } from "./transform-field";
import type { PreviewState } from "./use-preview";

const FORMATS = [
  { format: "raw", label: "As received", hint: "The vendor's own bytes and headers." },
  {
    format: "unified",
    label: "Unified",
    hint: "A CloudEvent that describes shipments and their status in the same way for every carrier.",
  },
] as const;

interface Props extends DraftProps {
  isHttp: boolean;
  maySync: boolean;
  state: PreviewState;
  /** True if the transform fails on the event that the user came from. */
  failsOnEvent: boolean;
}

export function OutputFields({ draft, change, isHttp, maySync, state, failsOnEvent }: Props) {
  const given = draft.format === "unified" ? "the CloudEvent" : "the vendor's payload";
  return (
    <>
      {isHttp ? (
        <Fieldset name="format" label="Format">
          {FORMATS.map(({ format, ...words }) => (
            <Radio
              key={format}
              name="format"
              value={format}
              checked={draft.format === format}
              onChange={() => change({ format })}
              {...words}
            />
          ))}
        </Fieldset>
      ) : (
        <p className="text-muted">A short message about each event, with a link to it. The preview shows its text.</p>
      )}
      <Checkbox
        label="Transform it with JavaScript"
        hint={
          isHttp
            ? `Your function gets ${given} as event.body.`
            : "For an event without shipments, the message quotes the text field that you return."
        }
        checked={draft.transforms}
        onChange={(event) => change({ transforms: event.target.checked })}
      />
      {draft.transforms && <TransformField draft={draft} change={change} state={state} focusOnError={failsOnEvent} />}
      {maySync && (
        <Checkbox
          name="synchronous"
          label="Respond to the vendor's synchronous hooks"
          hint="The route then matches only those hooks, and the destination's response is returned to the vendor."
          checked={draft.synchronous}
          onChange={(event) => change({ synchronous: event.target.checked })}
        />
      )}
    </>
  );
}
