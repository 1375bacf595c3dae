import { useEffect, useState } from "react";
import type { SearchResults } from "@/lib/services/search/view";

/** How long typing must pause before the search is sent. */
const PAUSE_MS = 150;

interface Outcome {
  /** The text that was searched for. It lags behind what is typed. */
  search: string;
  /** Its times are ISO strings, since it came as JSON. */
  found?: SearchResults;
  problem?: string;
}

async function fetchResults(base: string, search: string, signal: AbortSignal): Promise<Outcome> {
  try {
    const response = await fetch(`${base}/search/results?${new URLSearchParams({ search })}`, { signal });
    const body = await response.json();
    return response.ok ? { search, found: body } : { search, problem: body.error.message };
  } catch {
    return { search, problem: "The hub did not respond. Check your network, and press Enter to try again." };
  }
}

/** Searches as the text changes, and on `retry`. The last outcome is returned until the next one arrives. */
export function useResults(base: string, search: string): { outcome?: Outcome; retry(): void } {
  const [retries, setRetries] = useState(0);
  const [outcome, setOutcome] = useState<Outcome>();
  useEffect(() => {
    if (search === "") return;
    const stop = new AbortController();
    const timer = setTimeout(async () => {
      const next = await fetchResults(base, search, stop.signal);
      if (!stop.signal.aborted) setOutcome(next);
    }, PAUSE_MS);
    return () => {
      stop.abort();
      clearTimeout(timer);
    };
  }, [base, search, retries]);
  function retry() {
    setOutcome(undefined);
    setRetries(retries + 1);
  }
  return { outcome: search === "" ? undefined : outcome, retry };
}
