"use client";

import { createContext, use, useSyncExternalStore, type ReactNode } from "react";
import { SECOND } from "@/lib/base/clock";
import { formatClock, formatDated, formatLocal, formatRelative, formatUtc } from "./format";

const RenderedAt = createContext(0);

/** Provides the server's time. The browser uses it too while hydrating, so that both render the same relative times. */
export function TimeProvider({ now, children }: { now: number; children: ReactNode }) {
  return <RenderedAt value={now}>{children}</RenderedAt>;
}

const listeners = new Set<() => void>();
let timer: ReturnType<typeof setInterval> | undefined;

function subscribe(listener: () => void) {
  if (listeners.size === 0) timer = setInterval(() => listeners.forEach((each) => each()), 5 * SECOND);
  listeners.add(listener);
  return () => {
    listeners.delete(listener);
    if (listeners.size === 0) clearInterval(timer);
  };
}

const thisSecond = () => Math.floor(Date.now() / SECOND) * SECOND;

/** False on the server and while hydrating, when the browser's time zone must not affect what is rendered. */
export function useLocalZone(): boolean {
  return useSyncExternalStore(
    subscribe,
    () => true,
    () => false,
  );
}

interface Props {
  value: Date | string;
  /** Writes out the date, the time and the zone before the relative time. For detail pages. */
  exact?: boolean;
  /** Shows the time of day, with the date unless it is today. For rows that are compared with other logs. */
  clock?: boolean;
  /** Shows the date and the time of day, also for today. For the bounds of a period. */
  dated?: boolean;
}

/**
 * Shows a time in the browser's time zone, by default as a relative one such as "5 min ago". The exact local time and
 * UTC are shown on hover. The server does not know the zone, so it renders UTC or the relative time.
 */
export function Time({ value, exact, clock, dated }: Props) {
  const renderedAt = use(RenderedAt);
  const now = useSyncExternalStore(subscribe, thisSecond, () => null);
  const time = new Date(value);
  const utc = formatUtc(time);
  const local = now === null ? utc : formatLocal(time);
  const relative = formatRelative(time.getTime(), now ?? renderedAt);
  const format = dated ? formatDated : clock && formatClock;
  const short = format && now !== null ? format(time, new Date(now)) : relative;
  const title = [...new Set([local, utc, relative])].join("\n");
  return (
    <time dateTime={time.toISOString()} title={title} className="relative tabular-nums">
      <span className="whitespace-nowrap">{exact ? local : short}</span>
      {exact && " "}
      {exact && <span className="whitespace-nowrap text-muted">({relative})</span>}
    </time>
  );
}
