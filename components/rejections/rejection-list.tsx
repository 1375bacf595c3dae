import { Prose } from "@/components/ui/code-block";
import { formatBytes } from "@/components/ui/format";
import { RowLink } from "@/components/ui/table";
import { Time } from "@/components/ui/time";
import type { RejectionView } from "@/lib/services/rejections/view";
import { CAUSE_TITLES, ReasonBadge } from "./reason";

/** Lists rejections. When consecutive rejections have the same hint, only the first shows it. */
export function RejectionList({ teamId, rejections }: { teamId: string; rejections: RejectionView[] }) {
  return (
    <ul aria-label="Rejections" className="divide-y text-[13px]/5">
      {rejections.map((rejection, index) => (
        <li key={rejection.id} className="relative px-4 py-2 hover:bg-sunken/60">
          <div className="flex flex-wrap items-center gap-x-3 gap-y-1">
            <RowLink href={`/t/${teamId}/rejections/${rejection.id}`}>{CAUSE_TITLES[rejection.cause]}</RowLink>
            <ReasonBadge rejection={rejection} />
            <span className="flex min-w-0 gap-3 text-muted max-sm:basis-full sm:ml-auto">
              <span className="max-w-56 truncate">{rejection.connectionName}</span>
              <span className="whitespace-nowrap tabular-nums">{formatBytes(rejection.size)}</span>
              <Time value={rejection.receivedAt} />
            </span>
          </div>
          {rejection.hint !== rejections[index - 1]?.hint && (
            <p className="mt-0.5 max-w-3xl wrap-anywhere text-muted">
              <Prose>{rejection.hint}</Prose>
            </p>
          )}
        </li>
      ))}
    </ul>
  );
}
