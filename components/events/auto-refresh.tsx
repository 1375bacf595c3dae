"use client";

import { useRouter } from "next/navigation";
import { useEffect, useState, useTransition } from "react";
import { Notice } from "@/components/ui/notice";

/** A revision is a short string that changes whenever the data on a page does. Live pages poll for it. */
export interface Revision {
  /** The route to poll. It responds with the revision of the data that the page would show now. */
  url: string;
  /** The revision of the data that the page was rendered with. */
  rendered: string;
}

/**
 * Polls `url` every `everyMs`, and refreshes the page when the revision differs from the rendered one. It does not poll
 * while the tab is hidden or `everyMs` is null. Returns false while the hub is unreachable.
 */
export function useRevision({ url, rendered }: Revision, everyMs: number | null): boolean {
  const router = useRouter();
  const [refreshing, startRefresh] = useTransition();
  const [reachable, setReachable] = useState(true);

  useEffect(() => {
    if (everyMs === null || refreshing) return;
    const stop = new AbortController();
    const { signal } = stop;
    let timer = setTimeout(poll, everyMs);
    async function poll() {
      if (document.hidden) return document.addEventListener("visibilitychange", poll, { once: true, signal });
      const response = await fetch(url, { signal }).catch(() => null);
      const revision: unknown = await response?.json().catch(() => undefined);
      if (signal.aborted) return;
      // The body of a 4xx response never equals a revision, so the page refreshes and shows the reason, such as being
      // signed out. A network error or a 5xx response leaves the page as it is.
      const responded = response !== null && response.status < 500 && revision !== undefined;
      setReachable(responded);
      if (responded && revision !== rendered) startRefresh(() => router.refresh());
      else timer = setTimeout(poll, everyMs!);
    }
    return () => {
      stop.abort();
      clearTimeout(timer);
    };
  }, [url, rendered, everyMs, refreshing, router]);

  return reachable;
}

/** Refreshes the page whenever its data changes, and shows a warning while the hub is unreachable. */
export function AutoRefresh({ revision, everyMs }: { revision: Revision; everyMs: number }) {
  if (useRevision(revision, everyMs)) return null;
  return (
    <Notice tone="warn" role="status">
      The hub is not responding, so this page may be out of date. Reconnecting…
    </Notice>
  );
}
