import { Card } from "@/components/ui/card";
import { formatBytes } from "@/components/ui/format";
import { Notice } from "@/components/ui/notice";
import { classes } from "@/components/ui/styles";
import type { StorageState } from "@/lib/services/teams/read";

const BARS = { fine: "bg-accent", low: "bg-warn", full: "bg-bad" };

const REMEDY = "Shorten the retention, or ask the hub's operator for a larger quota.";

export function StorageUse(team: { storedBytes: number; quotaBytes: number; storage: StorageState }) {
  const { storedBytes, quotaBytes, storage } = team;
  const percent = storage === "full" ? 100 : Math.floor((100 * storedBytes) / quotaBytes);
  const words = `${formatBytes(storedBytes)} of ${formatBytes(quotaBytes)}`;
  return (
    <Card title="Storage" description="Events, with their headers and deliveries. The hub's operator sets the quota.">
      <div className="space-y-2">
        <p className="flex justify-between tabular-nums">
          <span className="font-medium">{words}</span>
          <span className="text-muted">{percent}% used</span>
        </p>
        <div
          role="meter"
          aria-label="Storage used"
          aria-valuenow={percent}
          aria-valuetext={words}
          className="h-2 overflow-hidden rounded-full bg-line"
        >
          <div className={classes("h-full", BARS[storage])} style={{ width: `${percent}%` }} />
        </div>
      </div>
      {storage === "low" && (
        <Notice tone="warn" title="Storage is nearly full">
          Once it is full, vendors get 429 and new events are not stored. {REMEDY}
        </Notice>
      )}
      {storage === "full" && (
        <Notice tone="bad" title="Storage is full">
          Vendors get 429, and new events are not stored. {REMEDY}
        </Notice>
      )}
    </Card>
  );
}
