export const classes = (...names: (string | false | null | undefined)[]): string => names.filter(Boolean).join(" ");

export type Tone = "neutral" | "good" | "warn" | "bad" | "info";

export const TONES: Record<Tone, string> = {
  neutral: "bg-sunken text-muted",
  good: "bg-good-soft text-good",
  warn: "bg-warn-soft text-warn",
  bad: "bg-bad-soft text-bad",
  info: "bg-info-soft text-info",
};

/**
 * Returns the classes of an input, select or textarea. The text is 16px on a phone, because a phone zooms in on a field
 * with smaller text.
 */
export const controlClass = ({ mono = false, lines = false } = {}): string =>
  classes(
    "block w-full min-w-0 rounded-md border border-control bg-surface px-2.5 text-base text-ink -outline-offset-1",
    "placeholder:text-muted disabled:bg-sunken disabled:text-muted aria-invalid:border-bad aria-invalid:outline-bad",
    lines ? "py-1.5" : "h-9 sm:h-8",
    mono ? "font-mono sm:text-[13px]/5" : "sm:text-sm",
  );
