"use client";

import { Search } from "lucide-react";
import { Dialog } from "radix-ui";
import { useState } from "react";
import { isPlainKey, Key, useKeyDown } from "@/components/ui/keyboard";
import { SearchBox } from "./search-box";

/** The search that is on every page of a team. It opens with its button, with `/`, and with Ctrl+K or ⌘K. */
export function SearchDialog({ teamId }: { teamId: string }) {
  const [open, setOpen] = useState(false);
  useKeyDown((event) => {
    const isShortcut = event.key === "k" && (event.ctrlKey || event.metaKey);
    if (!isShortcut && !(event.key === "/" && isPlainKey(event))) return;
    event.preventDefault();
    setOpen(true);
  });
  return (
    <Dialog.Root open={open} onOpenChange={setOpen}>
      <Dialog.Trigger
        aria-label="Find anything"
        aria-keyshortcuts="/ Control+K Meta+K"
        className="flex h-9 w-full items-center gap-2.5 rounded-md px-2.5 text-muted hover:bg-sunken hover:text-ink md:border md:bg-canvas"
      >
        <Search aria-hidden className="size-4 shrink-0" />
        <span className="flex flex-1 items-center justify-between max-md:hidden">
          Find anything <Key>/</Key>
        </span>
      </Dialog.Trigger>
      <Dialog.Portal>
        <Dialog.Overlay className="fixed inset-0 z-40 flex items-start justify-center bg-scrim p-3 sm:pt-[10dvh]">
          <Dialog.Content
            aria-describedby={undefined}
            className="flex max-h-[80dvh] w-full max-w-2xl min-w-0 flex-col overflow-hidden rounded-xl border bg-surface shadow-float"
          >
            <Dialog.Title className="sr-only">Search</Dialog.Title>
            <SearchBox base={`/t/${teamId}`} onOpen={() => setOpen(false)} />
            <div className="flex items-center gap-4 border-t px-4 py-2 text-xs text-muted">
              <span className="max-sm:hidden">
                <Key>↑</Key> <Key>↓</Key> to choose
              </span>
              <span className="max-sm:hidden">
                <Key>Enter</Key> to open
              </span>
              <Dialog.Close className="ml-auto py-1 hover:text-ink">
                <span className="max-sm:hidden">
                  <Key>Esc</Key>{" "}
                </span>
                Close
              </Dialog.Close>
            </div>
          </Dialog.Content>
        </Dialog.Overlay>
      </Dialog.Portal>
    </Dialog.Root>
  );
}
