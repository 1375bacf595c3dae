"use client";

import { createContext, use, useSyncExternalStore, type ReactNode } from "react";
import { SECOND } from "@/lib/base/clock";
import { formatRelative, formatUtc } from "./format";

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

/**
 * Shows a relative time such as "5 min ago", with the exact time on hover. `exact` also writes out the exact time, for
 * detail pages.
 */
export function Time({ value, exact }: { value: Date | string; exact?: boolean }) {
  const renderedAt = use(RenderedAt);
  const now = useSyncExternalStore(subscribe, thisSecond, () => null);
  const time = new Date(value);
  const utc = formatUtc(time);
  const relative = formatRelative(time.getTime(), now ?? renderedAt);
  const title = now === null ? utc : `${utc}\n${time.toLocaleString(undefined, { timeZoneName: "short" })}`;
  return (
    <time dateTime={time.toISOString()} title={title} className="relative tabular-nums">
      <span className="whitespace-nowrap">{exact ? utc : relative}</span>
      {exact && " "}
      {exact && <span className="whitespace-nowrap text-muted">({relative})</span>}
    </time>
  );
}
