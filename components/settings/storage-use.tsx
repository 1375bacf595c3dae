import type { ComponentProps } from "react";
import { Card } from "@/components/ui/card";
import { Fieldset, Radio } from "@/components/ui/field";
import { Form } from "@/components/ui/form";
import { formatBytes, formatUtc, plural } from "@/components/ui/format";
import { Notice } from "@/components/ui/notice";
import { classes } from "@/components/ui/styles";
import { AT_THE_QUOTA, givenUp, WHEN_FULL, WHY_REFUSING, type WhenFull } from "@/lib/domain/storage";
import type { StorageState } from "@/lib/services/teams/read";
import type { StorageView } from "@/lib/services/teams/storage";

const BARS = { fine: "bg-accent", low: "bg-warn", full: "bg-bad" };

interface Props {
  team: StorageView & { storage: StorageState };
  /** Saves `whenFull`. It is absent for a member who may not change it. */
  save?: ComponentProps<typeof Form>["action"];
}

const CHOICES: Record<WhenFull, { label: string; hint: string }> = {
  prune: {
    label: "Remove the oldest events",
    hint: "Vendors keep getting 200. Delivered and unrouted events go first. When none is left, dead letters go, and then events that wait for a disabled destination: those are lost without having been delivered. An alert comes first.",
  },
  refuse: {
    label: "Refuse new events",
    hint: "Nothing is removed before its retention ends. Vendors get 429, and those that do not retry lose the event.",
  },
};

export function StorageUse({ team, save }: Props) {
  const { storedBytes, quotaBytes, storage, whenFull, pruned } = team;
  const percent = Math.min(100, Math.floor((100 * storedBytes) / quotaBytes));
  const words = `${formatBytes(storedBytes)} of ${formatBytes(quotaBytes)}`;
  return (
    <Card
      title="Storage"
      description="Events, deliveries, attempts, duplicates, held requests and rejections. The hub's operator sets the quota."
    >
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
          {AT_THE_QUOTA[whenFull]}
        </Notice>
      )}
      {storage === "full" && (
        <Notice tone="bad" title="Storage is full">
          {WHY_REFUSING[whenFull]}
        </Notice>
      )}
      {pruned.lastUndeliveredAt && (
        <Notice tone="warn" title="Undelivered events were removed">
          {givenUp(pruned.failed, pruned.waiting)} The last was on {formatUtc(pruned.lastUndeliveredAt)}.
        </Notice>
      )}
      {pruned.finished > 0 && (
        <p className="text-muted">
          Removed so far to make room: {plural(pruned.finished, "delivered or unrouted event")}.
        </p>
      )}
      {save ? (
        <Form action={save} submit="Apply" done="The storage setting is saved.">
          <Fieldset name="whenFull" label="When storage is full">
            {WHEN_FULL.map((value) => (
              <Radio
                key={value}
                name="whenFull"
                value={value}
                defaultChecked={value === whenFull}
                {...CHOICES[value]}
              />
            ))}
          </Fieldset>
        </Form>
      ) : (
        <p>
          <span className="font-medium">When storage is full: {CHOICES[whenFull].label}.</span>{" "}
          <span className="text-muted">{CHOICES[whenFull].hint}</span>
        </p>
      )}
    </Card>
  );
}
