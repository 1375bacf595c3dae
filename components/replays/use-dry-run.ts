import { useEffect, useEffectEvent, useState } from "react";
import { callAction } from "@/components/ui/call-action";
import type { ActionResult } from "@/lib/http/action";

/**
 * Runs a bulk action's dry run, and again whenever `key` changes. The result is undefined until the dry run for the
 * current key has finished. Nothing runs while `key` is undefined.
 */
export function useDryRun<Value>(
  key: string | undefined,
  dryRun: () => Promise<ActionResult<Value>>,
): ActionResult<Value> | undefined {
  const [latest, setLatest] = useState<{ key: string; result: ActionResult<Value> }>();
  const run = useEffectEvent(() => callAction(dryRun));
  useEffect(() => {
    // Server actions complete in the order of their calls, so the last result is for the last key.
    if (key !== undefined) void run().then((result) => setLatest({ key, result }));
  }, [key]);
  return latest?.key === key ? latest?.result : undefined;
}
