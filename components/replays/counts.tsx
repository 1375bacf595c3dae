import type { ReactNode } from "react";
import { formatCount, plural } from "@/components/ui/format";
import { Notice } from "@/components/ui/notice";
import type { ActionResult } from "@/lib/http/action";
import type { StartedReplay } from "@/lib/services/replays/view";

export type Counted = Pick<StartedReplay, "total" | "moreToCount" | "byConnection">;

/** "3 events", or "at least 10,000 events" if counting stopped early. */
export const amountOf = ({ total, moreToCount }: Counted, one: string, many?: string): string =>
  (moreToCount ? "at least " : "") + plural(total, one, many);

/** When counting stopped early, there can be something to send although nothing was counted. */
export const hasWork = (counted: Counted | undefined): counted is Counted =>
  counted !== undefined && (counted.total > 0 || counted.moreToCount);

interface Props<Value> {
  result: ActionResult<Value> | undefined;
  /** Says what was counted. */
  title(counted: Value): string;
  children?: ReactNode;
}

/** Shows what a bulk action will touch, in total and for each connection. */
export function Counts<Value extends Counted>({ result, title, children }: Props<Value>) {
  const counted = result?.ok ? result.value : undefined;
  return (
    <div className="space-y-2">
      <div role="status">
        {!result && <Notice tone="neutral">Counting…</Notice>}
        {result?.ok === false && <Notice tone="bad">{result.error.message}</Notice>}
        {counted && (
          <Notice
            tone={hasWork(counted) ? "info" : "neutral"}
            title={<span className="block first-letter:uppercase">{title(counted)}</span>}
          >
            {children}
            {counted.moreToCount && " There were too many to count them all now. The rest are sent too."}
          </Notice>
        )}
      </div>
      {counted && counted.byConnection.length > 0 && (
        <ul aria-label="By connection" tabIndex={0} className="max-h-44 divide-y overflow-y-auto rounded-md border">
          {counted.byConnection.map(({ connectionId, connectionName, count }) => (
            <li key={connectionId} className="flex justify-between gap-4 px-3 py-1.5">
              <span className="min-w-0 wrap-anywhere">{connectionName}</span>{" "}
              <span className="tabular-nums">{formatCount(count)}</span>
            </li>
          ))}
        </ul>
      )}
    </div>
  );
}
