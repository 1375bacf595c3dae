import { CircleAlert, CircleCheck, Info, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import { classes, TONES, type Tone } from "./styles";

const ICONS = { neutral: Info, info: Info, good: CircleCheck, warn: TriangleAlert, bad: CircleAlert };

interface Props {
  tone?: Tone;
  title?: ReactNode;
  /** The button or link that fixes the problem. */
  action?: ReactNode;
  /** Set this when the notice appears as the result of an action, so that a screen reader announces it. */
  role?: "alert" | "status";
  className?: string;
  children?: ReactNode;
}

export function Notice({ tone = "info", title, action, role, className, children }: Props) {
  const Icon = ICONS[tone];
  const shape = "flex flex-wrap items-center gap-x-4 gap-y-2 rounded-lg border border-current/20 px-3 py-2.5";
  return (
    <div role={role} className={classes(shape, TONES[tone], className)}>
      <div className="flex min-w-0 flex-[1_1_16rem] gap-2.5">
        <Icon aria-hidden className="mt-0.5 size-4 shrink-0" />
        <div className="min-w-0 flex-1 wrap-anywhere">
          {title && <p className="font-semibold">{title}</p>}
          {children && <div className="text-ink">{children}</div>}
        </div>
      </div>
      {action && <div className="flex flex-wrap gap-2 max-sm:pl-6.5">{action}</div>}
    </div>
  );
}
