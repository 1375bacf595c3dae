"use client";

import { Checkbox, Fieldset, Radio, Textarea } from "@/components/ui/field";
import { SECOND } from "@/lib/base/clock";
import { TRANSFORM_LIMITS } from "@/lib/rules/transform/limits";
import type { DraftProps } from "./draft";

const FORMATS = [
  { format: "raw", label: "As received", hint: "The vendor's own bytes and headers." },
  {
    format: "unified",
    label: "Unified",
    hint: "A CloudEvent that describes shipments and their status in the same way for every carrier.",
  },
] as const;

export function OutputFields({ draft, change, isHttp, maySync }: DraftProps & { isHttp: boolean; maySync: boolean }) {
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
      {draft.transforms && (
        <Textarea
          name="transform"
          label="Transform"
          hint={`Return the new body, or null to skip the event. The function has no network access and must finish within ${TRANSFORM_LIMITS.timeMs / SECOND} s.`}
          rows={Math.min(Math.max(draft.transform.split("\n").length, 8), 30)}
          value={draft.transform}
          onChange={(event) => change({ transform: event.target.value })}
          autoCapitalize="none"
          autoCorrect="off"
          wrap="off"
          mono
        />
      )}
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
