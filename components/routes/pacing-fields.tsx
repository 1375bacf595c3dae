"use client";

import { useId } from "react";
import { Input } from "@/components/ui/field";
import { MAX_DELAY_SECONDS } from "@/lib/rules/schedule";
import type { DraftProps } from "./draft";
import { MissingPathWarning, PathSuggestions, type PathSources } from "./suggestions";

export function PacingFields({ draft, change, preview, reportsShipments }: DraftProps & PathSources) {
  const pathList = useId();
  return (
    <>
      <Input
        name="orderKey"
        label="Keep in order by"
        hint="A path, as in a condition. Events with the same value there are sent one at a time, in order, and one that is failing holds up the rest. Events with other values do not wait for them."
        placeholder="order.id"
        list={pathList}
        value={draft.orderKey}
        onChange={(event) => change({ orderKey: event.target.value })}
        autoCapitalize="none"
        autoCorrect="off"
        optional
        mono
      />
      <PathSuggestions id={pathList} preview={preview} reportsShipments={reportsShipments} />
      {preview?.missingPaths.includes(draft.orderKey.trim()) && <MissingPathWarning />}
      <Input
        name="delaySeconds"
        label="Delay in seconds"
        hint="Each event waits this long before its first attempt, for at most 7 days."
        type="number"
        min={0}
        max={MAX_DELAY_SECONDS}
        placeholder="0"
        value={draft.delaySeconds}
        onChange={(event) => change({ delaySeconds: event.target.value })}
        optional
      />
    </>
  );
}
