import Link from "next/link";
import { classes } from "@/components/ui/styles";
import { formatBytes, formatCapped, formatCount, plural } from "@/components/ui/format";
import type { OverviewView } from "@/lib/services/overview/view";
import { formatLatency } from "./charts";

interface Figure {
  label: string;
  value: string;
  note: string;
  page: string;
  bad?: boolean;
}

function figuresOf({ totals, latency, backlog, storage }: OverviewView): Figure[] {
  const { received, duplicates, rejected, delivered, failedAttempts, dead } = totals;
  return [
    { label: "Received", value: formatCount(received), note: `and ${plural(duplicates, "duplicate")}`, page: "events" },
    {
      label: "Rejected",
      value: formatCount(rejected),
      note: "failed verification",
      page: "rejections",
      bad: rejected > 0,
    },
    {
      label: "Delivered",
      value: formatCount(delivered),
      note: latency ? `95% in ${formatLatency(latency.p95Ms)}` : "no deliveries",
      page: "events?status=succeeded",
    },
    {
      label: "Failed",
      value: formatCount(dead),
      note: plural(failedAttempts, "failed attempt"),
      page: "events?status=failed",
      bad: dead > 0,
    },
    { label: "Backlog", value: formatCapped(backlog), note: "waiting now", page: "destinations" },
    {
      label: "Storage",
      value: formatBytes(storage.storedBytes),
      note: `of ${formatBytes(storage.quotaBytes)}`,
      page: "settings",
    },
  ];
}

export function Figures({ teamId, overview }: { teamId: string; overview: OverviewView }) {
  return (
    <ul
      aria-label="Totals"
      className="grid grid-cols-2 gap-px overflow-hidden rounded-lg border bg-line shadow-card sm:grid-cols-3 xl:grid-cols-6"
    >
      {figuresOf(overview).map(({ label, value, note, page, bad }) => (
        <li key={label} className="bg-surface">
          <Link
            href={`/t/${teamId}/${page}`}
            prefetch={false}
            className="block h-full px-4 py-3 -outline-offset-2 hover:bg-sunken/60"
          >
            <span className="block text-xs font-medium text-muted">{label}</span>{" "}
            <span className={classes("block text-xl/8 font-semibold tabular-nums", bad && "text-bad")}>{value}</span>{" "}
            <span className="block text-xs text-muted">{note}</span>
          </Link>
        </li>
      ))}
    </ul>
  );
}
