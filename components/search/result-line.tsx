import { SearchX } from "lucide-react";
import { EmptyState } from "@/components/ui/empty-state";
import { Time } from "@/components/ui/time";
import type { Result } from "./results";

export const SEARCH_HELP =
  "Finds an order or tracking number, or any other text, in events, duplicates, rejections, held requests and shipments. 2003 finds ORD-2003. Connections and destinations are found by name.";

export function ResultLine({ result: { title, facts, status, time } }: { result: Result }) {
  return (
    <div className="flex flex-wrap items-center gap-x-4 gap-y-1 text-[13px]/5">
      <div className="min-w-0 flex-[1_1_14rem] max-sm:basis-full">
        <div className="truncate font-medium">{title}</div>
        <div className="truncate text-xs text-muted">{facts.filter(Boolean).join(" · ")}</div>
      </div>
      {status && <div className="flex max-w-64 min-w-0 *:min-w-0">{status}</div>}
      {time && (
        <div className="ml-auto text-xs text-muted">
          <Time value={time} clock />
        </div>
      )}
    </div>
  );
}

export function NothingFound({ search }: { search: string }) {
  return (
    <EmptyState icon={SearchX} title="Nothing matches">
      <span className="wrap-anywhere">Nothing that is stored has “{search}”.</span> Type whole words and numbers: 200
      does not find 2003. If the text is right, check the vendor's own log: it may not have sent the request, or
      retention may have removed it here.
    </EmptyState>
  );
}
