import { useRouter } from "next/navigation";
import { useEffect, useState, useTransition } from "react";

export interface Revision {
  /** Answers with the revision of what the page would show now. */
  url: string;
  /** The revision of what it shows. */
  shown: string;
}

/**
 * Renders the page again when its revision changes, and asks nothing while the tab is hidden or `everyMs` is null.
 * Returns false while the hub does not answer.
 */
export function useRevision({ url, shown }: Revision, everyMs: number | null): boolean {
  const router = useRouter();
  const [refreshing, startRefresh] = useTransition();
  const [reachable, setReachable] = useState(true);

  useEffect(() => {
    if (everyMs === null || refreshing) return;
    const stop = new AbortController();
    const { signal } = stop;
    let timer = setTimeout(ask, everyMs);
    async function ask() {
      if (document.hidden) return document.addEventListener("visibilitychange", ask, { once: true, signal });
      const answer = await fetch(url, { signal }).catch(() => null);
      const revision: unknown = await answer?.json().catch(() => undefined);
      if (signal.aborted) return;
      // A refusal differs from any revision, and the page then shows why: signed out, say. An outage leaves it as it is.
      const answered = answer !== null && answer.status < 500 && revision !== undefined;
      setReachable(answered);
      if (answered && revision !== shown) startRefresh(() => router.refresh());
      else timer = setTimeout(ask, everyMs!);
    }
    return () => {
      stop.abort();
      clearTimeout(timer);
    };
  }, [url, shown, everyMs, refreshing, router]);

  return reachable;
}
