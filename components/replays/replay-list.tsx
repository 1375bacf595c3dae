import Link from "next/link";
import { withQuery, type Names } from "@/components/events/filter";
import { nameIn } from "@/components/events/names";
import { ActionButton } from "@/components/ui/action-button";
import { StatusBadge } from "@/components/ui/badge";
import { formatCount } from "@/components/ui/format";
import { Time } from "@/components/ui/time";
import type { ActionResult } from "@/lib/http/action";
import type { Replay } from "@/lib/services/replays/view";
import { FilterInWords } from "./filter-in-words";

export const isUnderWay = ({ status, waiting }: Replay): boolean =>
  status === "running" || (status === "finished" && waiting > 0);

function Progress({ replay }: { replay: Replay }) {
  const { total, sent, skipped, waiting } = replay;
  // Events may be erased or pruned while it runs, so a finished replay need not add up to its total.
  const done = replay.status === "finished" && waiting === 0;
  const percent = done ? 100 : Math.min(100, Math.floor((100 * (sent + skipped)) / Math.max(total, 1)));
  return (
    <div className="space-y-1">
      <div role="progressbar" aria-label="Progress" aria-valuenow={percent} className="h-1.5 rounded-full bg-line">
        <svg aria-hidden className="block size-full rounded-full">
          <rect width={`${percent}%`} height="100%" className={isUnderWay(replay) ? "fill-accent" : "fill-control"} />
        </svg>
      </div>
      <p className="text-xs text-muted tabular-nums">
        {formatCount(sent)} of {formatCount(total)} sent
        {waiting > 0 && `, ${formatCount(waiting)} waiting`}
        {skipped > 0 && `, ${formatCount(skipped)} skipped by the route`}
      </p>
    </div>
  );
}

interface Props {
  /** The team's base path, `/t/<teamId>`. */
  base: string;
  replays: Replay[];
  names: Names;
  /** Undefined when the user may not cancel a replay. */
  cancel?(input: { id: string }): Promise<ActionResult>;
}

export function ReplayList({ base, replays, names, cancel }: Props) {
  return (
    <ul aria-label="Replays" className="divide-y">
      {replays.map((replay) => (
        <li
          key={replay.id}
          className="grid items-center gap-x-6 gap-y-2 px-4 py-3 lg:grid-cols-[minmax(0,1fr)_18rem_6rem]"
        >
          <div className="min-w-0 space-y-1 wrap-anywhere">
            <div className="flex flex-wrap items-center gap-x-2">
              <StatusBadge status={isUnderWay(replay) ? "running" : replay.status} />
              <Link
                prefetch={false}
                href={`${base}/destinations/${replay.destinationId}`}
                className="font-medium hover:underline"
              >
                To {nameIn(names.destinations, replay.destinationId)}
              </Link>
              <span className="text-muted">
                <Time value={replay.createdAt} />
              </span>
            </div>
            <p className="text-[13px] text-muted">
              <Link prefetch={false} href={withQuery(`${base}/events`, replay.filter)} className="link">
                Events
              </Link>{" "}
              <FilterInWords filter={replay.filter} names={names} />
            </p>
          </div>
          <Progress replay={replay} />
          {cancel && isUnderWay(replay) && (
            <div className="lg:text-right">
              <ActionButton
                size="sm"
                action={cancel.bind(null, { id: replay.id })}
                confirm={{
                  title: "Stop this replay?",
                  body: "Events that have not been sent yet will not be sent.",
                  label: "Stop the replay",
                }}
                done="The replay is cancelled."
              >
                Cancel
              </ActionButton>
            </div>
          )}
        </li>
      ))}
    </ul>
  );
}
