"use client";

import { useSelectedLayoutSegment } from "next/navigation";
import { LinkButton } from "@/components/ui/button";
import { Notice } from "@/components/ui/notice";
import type { Warning } from "@/lib/services/overview/warnings";

/**
 * The sections that already show each kind of problem, so that the banner is hidden there. The overview and the alerts
 * page show every kind.
 */
const ALREADY_SHOWN_IN: Partial<Record<Warning["kind"], string[]>> = {
  rejections: ["connections", "rejections"],
  destination_stopped: ["destinations"],
  storage_near_quota: ["settings"],
  undelivered_at_risk: ["settings"],
  undelivered_pruned: ["settings"],
  storage_full: ["settings"],
};

export function Warnings({ warnings }: { warnings: Warning[] }) {
  const segment = useSelectedLayoutSegment();
  if (segment === null || segment === "alerts") return null;
  return warnings
    .filter(({ kind }) => !ALREADY_SHOWN_IN[kind]?.includes(segment))
    .map(({ kind, title, detail, action, path, others }) => (
      <Notice
        key={kind}
        tone={kind === "storage_near_quota" || kind === "events_spooled" ? "warn" : "bad"}
        title={others > 0 ? `${title} (and ${others} more)` : title}
        action={
          <LinkButton size="sm" href={path} prefetch={false}>
            {action}
          </LinkButton>
        }
      >
        {detail}
      </Notice>
    ));
}
