"use client";

import { useEffect, useEffectEvent, type ReactNode } from "react";

/** Shows the name of a key. */
export function Key({ children }: { children: ReactNode }) {
  return <kbd className="rounded border bg-surface px-1.5 font-sans text-xs/4">{children}</kbd>;
}

/** Calls `handle` for each key that is pressed anywhere on the page, unless something else has handled it. */
export function useKeyDown(handle: (event: KeyboardEvent) => void): void {
  const onKeyDown = useEffectEvent((event: KeyboardEvent) => {
    if (!event.defaultPrevented) handle(event);
  });
  useEffect(() => {
    const listener = (event: KeyboardEvent) => onKeyDown(event);
    window.addEventListener("keydown", listener);
    return () => window.removeEventListener("keydown", listener);
  }, []);
}

const TAKES_KEYS = "input:not([type=checkbox]), textarea, select, [contenteditable], [role=dialog], [role=menu]";

/** Whether a key is free to be a shortcut: it has no modifier, and is not meant for a field, a dialog or a menu. */
export const isPlainKey = ({ ctrlKey, metaKey, altKey, target }: KeyboardEvent): boolean =>
  !ctrlKey && !metaKey && !altKey && !(target instanceof Element && target.closest(TAKES_KEYS));

/** True if the focus can be moved without interrupting the user. */
export const nothingHasFocus = (): boolean => document.activeElement === document.body;
