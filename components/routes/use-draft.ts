import { useEffect, useState, useSyncExternalStore } from "react";
import type { Draft } from "./draft";

// Unsaved changes are kept in the tab's session storage. A transform can contain a token, so they should not outlive
// the tab. A browser may refuse access to its storage, and the editor then works without it.

function read(key: string): string | null {
  try {
    return sessionStorage.getItem(key);
  } catch {
    return null;
  }
}

function write(key: string, changes: string | null): void {
  try {
    if (changes === null) sessionStorage.removeItem(key);
    else sessionStorage.setItem(key, changes);
  } catch {
    // The changes stay on the page, and the browser still asks before it is unloaded.
  }
}

/** Returns the fields that differ as JSON, or null. Keeping only these preserves what a teammate saves in the others. */
function changesOf(draft: Draft, saved: Draft): string | null {
  const changed = Object.entries(draft).filter(
    ([name, value]) => JSON.stringify(value) !== JSON.stringify(saved[name as keyof Draft]),
  );
  return changed.length > 0 ? JSON.stringify(Object.fromEntries(changed)) : null;
}

const noSubscription = () => () => {};

interface Editing {
  draft: Draft;
  saved: Draft;
  /** True if the draft began with changes from an earlier visit. */
  restored: boolean;
}

/** Holds the route editor's state, and brings back unsaved changes when the user returns to the page. */
export function useDraft(name: string, initial: Draft) {
  const key = `hookyard:route-draft:${name}`;
  const stored = useSyncExternalStore(
    noSubscription,
    () => read(key),
    () => null,
  );
  const [edited, setEdited] = useState<Editing>();
  const opened = (): Editing => ({
    draft: { ...initial, ...(JSON.parse(stored ?? "{}") as Partial<Draft>) },
    saved: initial,
    restored: stored !== null,
  });
  const { draft, saved, restored } = edited ?? opened();
  const changes = changesOf(draft, saved);
  const isEdited = edited !== undefined;
  const unsaved = changes !== null;

  useEffect(() => {
    if (isEdited) write(key, changes);
  }, [key, isEdited, changes]);

  useEffect(() => {
    if (!unsaved) return;
    const ask = (event: Event) => event.preventDefault();
    window.addEventListener("beforeunload", ask);
    return () => window.removeEventListener("beforeunload", ask);
  }, [unsaved]);

  const update = (next: (before: Editing) => Partial<Editing>) =>
    setEdited((before = opened()) => ({ ...before, ...next(before) }));
  return {
    draft,
    unsaved,
    restored: restored && unsaved,
    change: (part: Partial<Draft>) => update((before) => ({ draft: { ...before.draft, ...part } })),
    markSaved(savedDraft: Draft) {
      write(key, null);
      update(() => ({ saved: savedDraft, restored: false }));
    },
    discard() {
      write(key, null);
      update((before) => ({ draft: before.saved, restored: false }));
    },
  };
}
