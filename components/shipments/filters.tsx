import { Search } from "lucide-react";
import Form from "next/form";
import Link from "next/link";
import { formatCapped } from "@/components/ui/format";
import { statusWord } from "@/components/ui/badge";
import { Button } from "@/components/ui/button";
import { controlClass } from "@/components/ui/styles";
import { SHIPMENT_STATUSES } from "@/lib/domain/shipments";
import { SHIPMENT_COUNT_CAP, type ShipmentCounts } from "@/lib/services/shipments/count";

export function ShipmentSearch({ path, reference }: { path: string; reference?: string }) {
  return (
    <Form action={path} prefetch={false} role="search" className="flex w-full gap-2 sm:w-96">
      <input
        key={reference}
        type="search"
        name="reference"
        defaultValue={reference}
        aria-label="Tracking number or order reference"
        placeholder="Tracking or order no."
        spellCheck={false}
        className={controlClass()}
      />
      <Button type="submit">
        <Search aria-hidden /> Search
      </Button>
    </Form>
  );
}

export const shipmentCount = (count: number): string =>
  formatCapped({ count: Math.min(count, SHIPMENT_COUNT_CAP), more: count > SHIPMENT_COUNT_CAP });

const VIEWS = [...new Set(["exception", "silent", ...SHIPMENT_STATUSES] as const)];

/**
 * Links that filter shipments by status. `current` is a status, `silent` or `all`. Filters that match no shipment are
 * hidden.
 */
export function StatusFilter({ path, counts, current }: { path: string; counts: ShipmentCounts; current?: string }) {
  const chip = (view: string, query: string, count?: number) => (
    <Link
      key={view}
      href={path + query}
      prefetch={false}
      aria-current={view === current ? "page" : undefined}
      className="rounded-md border bg-surface px-2.5 py-1 text-[13px]/5 font-medium hover:bg-sunken aria-[current]:border-accent aria-[current]:bg-accent-soft aria-[current]:text-accent"
    >
      {statusWord(view)} {count !== undefined && <span className="font-normal text-muted">{shipmentCount(count)}</span>}
    </Link>
  );
  return (
    <nav aria-label="Statuses" className="flex flex-wrap gap-1.5">
      {chip("all", "")}
      {VIEWS.filter((view) => counts[view] > 0 || view === current).map((view) =>
        chip(view, view === "silent" ? "?silent=true" : `?status=${view}`, counts[view]),
      )}
    </nav>
  );
}
