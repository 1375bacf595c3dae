"use client";

import dynamic from "next/dynamic";
import { useId } from "react";
import { classes } from "@/components/ui/styles";
import { SECOND } from "@/lib/base/clock";
import { TRANSFORM_LIMITS } from "@/lib/rules/transform/limits";
import type { DraftProps } from "./draft";
import type { PreviewState } from "./use-preview";

const CodeEditor = dynamic(async () => (await import("./code-editor")).CodeEditor, {
  ssr: false,
  loading: () => <p className="h-44 p-2 text-muted">Loading the editor…</p>,
});

/** Finds why the transform does not load, or else its failure on the first previewed event that it fails on. */
function errorIn({ preview, problem, problemField, stale }: PreviewState) {
  if (stale || (problem && problemField !== "transform")) return undefined;
  // An event can also fail for a reason that is not the transform's, such as the destination's size limit.
  const failed = preview?.data.find(
    ({ outcome, reason }) => outcome === "failed" && reason?.startsWith("The transform"),
  );
  const message = problem ?? failed?.reason;
  if (message === undefined) return undefined;
  const line = /^The transform failed on line (\d+)/.exec(message)?.[1];
  return { message, line: line === undefined ? undefined : Number(line) };
}

interface Props extends DraftProps {
  state: PreviewState;
  focusOnError: boolean;
}

export function TransformField({ draft, change, state, focusOnError }: Props) {
  const notesId = useId();
  const error = errorIn(state);
  return (
    <div className="min-w-0">
      <div
        className={classes(
          "isolate overflow-hidden rounded-md border text-base -outline-offset-1 outline-accent focus-within:outline-2 sm:text-[13px]",
          error ? "border-bad" : "border-control",
        )}
      >
        <CodeEditor
          label="Transform"
          describedBy={notesId}
          value={draft.transform}
          onChange={(transform) => change({ transform })}
          error={error}
          focusOnError={focusOnError}
        />
      </div>
      <div id={notesId} className="mt-1 space-y-1 text-xs">
        <p aria-live="polite" className="min-h-4 font-medium wrap-anywhere text-bad">
          {error?.message}
        </p>
        <p className="text-muted">
          Return the new body, or null to skip the event. The function has no network access and must finish within{" "}
          {TRANSFORM_LIMITS.timeMs / SECOND} s. Tab indents, so press Escape and then Tab to leave the editor.
        </p>
      </div>
    </div>
  );
}
