"use client";

import { ChevronRight, ChevronsLeft } from "lucide-react";
import { usePathname, useSearchParams } from "next/navigation";
import { LinkButton } from "./button";

/**
 * Pagination links, placed under a table inside its card. They set the cursor in the URL and keep the rest of the
 * query.
 */
export function Pager({ nextCursor, param = "cursor" }: { nextCursor: string | null; param?: string }) {
  const path = usePathname();
  const query = useSearchParams();
  if (!nextCursor && !query.has(param)) return null;
  function at(cursor: string | null) {
    const next = new URLSearchParams(query);
    if (cursor) next.set(param, cursor);
    else next.delete(param);
    return next.size > 0 ? `${path}?${next}` : path;
  }
  return (
    <nav aria-label="Pages" className="flex justify-end gap-2 border-t px-4 py-2">
      {query.has(param) && (
        <LinkButton size="sm" href={at(null)} prefetch={false}>
          <ChevronsLeft aria-hidden /> Newest
        </LinkButton>
      )}
      {nextCursor && (
        <LinkButton size="sm" href={at(nextCursor)} prefetch={false}>
          Older <ChevronRight aria-hidden />
        </LinkButton>
      )}
    </nav>
  );
}
