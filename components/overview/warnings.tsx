"use client";

import { useSelectedLayoutSegments } from "next/navigation";
import { ActionButton } from "@/components/ui/action-button";
import { LinkButton } from "@/components/ui/button";
import { Notice } from "@/components/ui/notice";
import type { ActionResult } from "@/lib/http/action";
import type { Warning } from "@/lib/services/overview/warnings";
import { toneOfProblem } from "./problem-notices";

/** The sections that already show each kind of problem. So does the page of the problem's own subject. */
const ALREADY_SHOWN_IN: Partial<Record<Warning["kind"], string[]>> = {
  rejections: ["rejections", "failures"],
  destination_stopped: ["destinations"],
  storage_near_quota: ["settings"],
  undelivered_at_risk: ["settings"],
  undelivered_pruned: ["settings"],
  storage_full: ["settings"],
};

interface Props {
  warnings: Warning[];
  /** Acknowledges every problem of a kind. Undefined when the user is a viewer. */
  acknowledge?(input: Pick<Warning, "kind">): Promise<ActionResult<unknown>>;
}

export function Warnings({ warnings, acknowledge }: Props) {
  const [section, id] = useSelectedLayoutSegments();
  // The overview and the alerts page show every kind of problem themselves.
  if (section === undefined || section === "alerts") return null;
  return warnings
    .filter(({ kind, subjectId }) => id !== subjectId && !ALREADY_SHOWN_IN[kind]?.includes(section))
    .map((warning) => {
      const { kind, title, detail, action, path, others } = warning;
      return (
        <Notice
          key={kind}
          tone={toneOfProblem(warning)}
          title={others > 0 ? `${title} (and ${others} more)` : title}
          action={
            <>
              <LinkButton size="sm" href={path} prefetch={false}>
                {action}
              </LinkButton>
              {acknowledge && (
                <ActionButton
                  size="sm"
                  title="Removes this banner for the whole team. Alerts do not change."
                  action={() => acknowledge({ kind })}
                  done="Acknowledged. It stays on the overview until it is fixed."
                >
                  {others > 0 ? `Acknowledge all ${others + 1}` : "Acknowledge"}
                </ActionButton>
              )}
            </>
          }
        >
          {detail}
        </Notice>
      );
    });
}
