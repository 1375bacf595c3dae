import { useEffect, useEffectEvent, useState } from "react";
import { callAction } from "@/components/ui/call-action";
import type { ActionResult } from "@/lib/http/action";
import type { Preview } from "@/lib/services/routes/preview";
import type { Rules } from "./draft";

const PAUSE_MS = 500;

type PreviewInput = Rules & { connectionIds: string[]; destinationId?: string; eventId?: string };
export type PreviewAction = (input: PreviewInput) => Promise<ActionResult<Preview>>;

export interface PreviewState {
  /** The latest successful preview. It remains visible while the rules are incomplete or invalid. */
  preview?: Preview;
  problem?: string;
  /** The input field that `problem` is about. */
  problemField?: string;
  /** True when the rules have changed since the preview was made. */
  stale: boolean;
  refresh(): void;
}

/**
 * Previews the rules whenever typing pauses. If `incomplete` is given, that message is shown and no preview is
 * requested.
 */
export function usePreview(action: PreviewAction, input: PreviewInput, incomplete?: string): PreviewState {
  const [round, setRound] = useState(0);
  const [latest, setLatest] = useState<{ key?: string; preview?: Preview; problem?: string; problemField?: string }>(
    {},
  );
  const key = input.connectionIds.length > 0 && !incomplete ? JSON.stringify([round, input]) : undefined;
  const requestPreview = useEffectEvent(() => callAction(() => action(input)));

  useEffect(() => {
    if (key === undefined) return;
    let wanted = true;
    const timer = setTimeout(async () => {
      const result = await requestPreview();
      if (!wanted) return;
      setLatest(({ preview }) =>
        result.ok
          ? { key, preview: result.value }
          : { key, preview, problem: result.error.message, problemField: result.error.field },
      );
    }, PAUSE_MS);
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [key]);

  const refresh = () => setRound(round + 1);
  if (incomplete) return { preview: latest.preview, problem: incomplete, stale: false, refresh };
  if (key === undefined) return { stale: false, refresh };
  const { key: previewedKey, ...outcome } = latest;
  return { ...outcome, stale: previewedKey !== key, refresh };
}
