import type { ReactNode } from "react";
import { classes, TONES, type Tone } from "./styles";

export function Badge({ tone = "neutral", title, children }: { tone?: Tone; title?: string; children: ReactNode }) {
  const shape = "inline-flex items-center gap-1.5 rounded px-1.5 text-xs/5 font-medium whitespace-nowrap";
  return (
    <span title={title} className={classes(shape, TONES[tone])}>
      {children}
    </span>
  );
}

const STATUSES: Partial<Record<Tone, string[]>> = {
  good: ["active", "succeeded", "finished", "delivered", "verified", "healthy", "resolved"],
  info: ["pending", "running", "held", "in_transit", "out_for_delivery"],
  warn: ["retrying", "paused", "awaiting_secret", "unverified"],
  bad: ["failed", "suspended", "disabled", "rejected", "exception"],
};

const toneOf = (status: string) => (Object.keys(STATUSES) as Tone[]).find((tone) => STATUSES[tone]?.includes(status));

/** `awaiting_secret` becomes "Awaiting secret". */
export const statusWord = (status: string): string =>
  status.replaceAll("_", " ").replace(/^./, (first) => first.toUpperCase());

/** Shows a status as a word and a colour. `tone` overrides the default colour, and `children` the default word. */
export function StatusBadge({ status, tone, children }: { status: string; tone?: Tone; children?: ReactNode }) {
  return (
    <Badge tone={tone ?? toneOf(status)}>
      <span aria-hidden className="size-1.5 rounded-full bg-current" />
      {children ?? statusWord(status)}
    </Badge>
  );
}
