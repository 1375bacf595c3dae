import { useState } from "react";
import { Select } from "@/components/ui/field";
import { DAY, HOUR } from "@/lib/base/clock";
import type { ActionResult } from "@/lib/http/action";
import type { StartedReplay } from "@/lib/services/replays/view";
import type { ReplayAction } from "./replay-dialog";
import { useDryRun } from "./use-dry-run";

const PERIODS = [
  { label: "At any time", ms: Infinity },
  { label: "In the last hour", ms: HOUR },
  { label: "In the last 24 hours", ms: DAY },
  { label: "In the last 7 days", ms: 7 * DAY },
  { label: "In the last 30 days", ms: 30 * DAY },
];

export interface MissedScope {
  destinationId: string;
  /** Without it, every connection that has a route to the destination is covered. */
  connectionIds?: string[];
  replay: ReplayAction;
  /** The events are counted again when this changes. */
  revision?: string;
}

function keepTo(connectionIds: string[], counted: StartedReplay): StartedReplay {
  const byConnection = counted.byConnection.filter(({ connectionId }) => connectionIds.includes(connectionId));
  return { ...counted, byConnection, total: byConnection.reduce((sum, { count }) => sum + count, 0) };
}

/** Counts and sends the events that a destination's routes take and that it has not received. */
export function useMissed({ destinationId, connectionIds, replay, revision }: MissedScope) {
  const [period, setPeriod] = useState(Infinity);
  const scope = { destinationId, onlyRouted: true, onlyMissed: true };

  async function count(): Promise<ActionResult<StartedReplay>> {
    const from = period === Infinity ? undefined : new Date(Date.now() - period).toISOString();
    const connectionId = connectionIds?.length === 1 ? connectionIds[0] : undefined;
    const counted = await replay({ ...scope, connectionId, from, dryRun: true });
    return counted.ok && connectionIds ? { ok: true, value: keepTo(connectionIds, counted.value) } : counted;
  }
  const result = useDryRun(`${period} ${revision}`, count);
  const counted = result?.ok ? result.value : undefined;

  /** Replays the time range that was counted. A replay covers one connection or all, so several need one each. */
  async function send(): Promise<ActionResult> {
    const { filter, moreToCount, byConnection } = counted!;
    const hasEvents = (id: string) => moreToCount || byConnection.some(({ connectionId }) => connectionId === id);
    for (const connectionId of connectionIds?.filter(hasEvents) ?? [undefined]) {
      const started = await replay({ ...scope, connectionId, from: filter.from, to: filter.to });
      if (!started.ok) return started;
    }
    return { ok: true, value: undefined };
  }

  const periodField = (
    <Select label="Events that arrived" value={period} onChange={(event) => setPeriod(Number(event.target.value))}>
      {PERIODS.map(({ label, ms }) => (
        <option key={label} value={ms}>
          {label}
        </option>
      ))}
    </Select>
  );
  return { result, counted, send, periodField };
}
