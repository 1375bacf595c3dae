"use client";

import { Checkbox, Textarea } from "@/components/ui/field";
import { plural } from "@/components/ui/format";
import { matchesGlob } from "@/lib/rules/glob";
import type { ProviderChoice } from "@/lib/services/routes/choices";
import { patternsIn, type DraftProps } from "./draft";

function Catalogue({ provider, draft, change }: DraftProps & { provider: ProviderChoice }) {
  const patterns = patternsIn(draft.eventTypes);
  const toggle = (type: string, on: boolean) =>
    change({ eventTypes: (on ? [...patterns, type] : patterns.filter((other) => other !== type)).join("\n") });
  return (
    <details className="rounded-md border">
      <summary className="rounded-md px-3 py-2">
        Pick from {provider.name} <span className="text-muted">({plural(provider.eventTypes.length, "type")})</span>
      </summary>
      <div className="max-h-72 space-y-2 overflow-y-auto border-t p-3">
        {provider.eventTypes.map(({ type, description }) => {
          const wider = patterns.find((pattern) => pattern !== type && matchesGlob(pattern, type));
          return (
            <Checkbox
              key={type}
              value={type}
              label={<span className="font-mono text-[13px]">{type}</span>}
              hint={wider ? `Matched by ${wider}` : description}
              checked={wider !== undefined || patterns.includes(type)}
              disabled={wider !== undefined}
              onChange={(event) => toggle(type, event.target.checked)}
            />
          );
        })}
      </div>
    </details>
  );
}

/** The text area for event type patterns, and for each provider a list of checkboxes that edit the same text. */
export function TypeFields({ providers, draft, change }: DraftProps & { providers: ProviderChoice[] }) {
  return (
    <div className="space-y-2">
      <Textarea
        name="eventTypes"
        label="Event types"
        hint="One per line, where * matches any characters. Leave empty to match every type."
        placeholder="All types"
        rows={Math.min(Math.max(draft.eventTypes.split("\n").length, 2), 8)}
        value={draft.eventTypes}
        onChange={(event) => change({ eventTypes: event.target.value })}
        autoCapitalize="none"
        optional
        mono
      />
      {providers
        .filter(({ eventTypes }) => eventTypes.length > 0)
        .map((provider) => (
          <Catalogue key={provider.id} provider={provider} draft={draft} change={change} />
        ))}
    </div>
  );
}
