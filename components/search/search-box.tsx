"use client";

import { LoaderCircle, Search } from "lucide-react";
import Link from "next/link";
import { useRouter } from "next/navigation";
import { useEffect, useEffectEvent, useId, useState, type KeyboardEvent, type ReactNode } from "react";
import { Notice } from "@/components/ui/notice";
import { NothingFound, ResultLine, SEARCH_HELP } from "./result-line";
import { resultGroups } from "./results";
import { useResults } from "./use-results";

const reveal = (option: HTMLElement | null) => void option?.scrollIntoView({ block: "nearest" });

/** A text box with the results under it. Arrow keys choose a result, and Enter opens it or retries a failed search. */
export function SearchBox({ base, onOpen }: { base: string; onOpen(): void }) {
  const router = useRouter();
  const listId = useId();
  const [text, setText] = useState("");
  const [position, setPosition] = useState(0);
  const [entered, setEntered] = useState(false);
  const search = text.trim();
  const { outcome, retry } = useResults(base, search);
  const searching = search !== "" && outcome?.search !== search;

  const groups = outcome?.found ? resultGroups(base, outcome.search, outcome.found) : [];
  const all = { id: "all", href: `${base}/search?${new URLSearchParams({ search })}` };
  const options = groups.length > 0 ? [...groups.flatMap(({ results }) => results), all] : [];
  const active = options[Math.min(position, options.length - 1)];

  // Enter waits for the results of what was typed, so that it never opens a result of an earlier text.
  const openActive = useEffectEvent(() => {
    if (!active) return;
    router.push(active.href);
    onOpen();
  });
  useEffect(() => {
    if (entered && !searching) openActive();
  }, [entered, searching]);

  function onKeyDown(event: KeyboardEvent) {
    if (event.nativeEvent.isComposing) return;
    if (event.key === "Enter") {
      if (outcome?.problem && !searching) retry();
      setEntered(true);
    }
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step || !active) return;
    event.preventDefault();
    setPosition((options.indexOf(active) + step + options.length) % options.length);
  }

  const option = (each: (typeof options)[number], content: ReactNode) => (
    <Link
      key={each.id}
      id={`${listId}-${each.id}`}
      ref={each === active ? reveal : undefined}
      role="option"
      aria-selected={each === active}
      tabIndex={-1}
      prefetch={false}
      href={each.href}
      onNavigate={onOpen}
      className="block scroll-mt-8 rounded-md px-2 py-1.5 hover:bg-sunken aria-selected:bg-accent-soft"
    >
      {content}
    </Link>
  );

  const Icon = searching ? LoaderCircle : Search;
  return (
    <>
      <div className="flex items-center gap-2.5 border-b px-4">
        <Icon aria-hidden className={`size-4 shrink-0 text-muted ${searching ? "motion-safe:animate-spin" : ""}`} />
        <input
          role="combobox"
          aria-label="Search everything"
          aria-autocomplete="list"
          aria-expanded={options.length > 0}
          aria-controls={options.length > 0 ? listId : undefined}
          aria-activedescendant={active && `${listId}-${active.id}`}
          placeholder="An order, a tracking number, a name"
          autoComplete="off"
          autoCapitalize="off"
          spellCheck={false}
          enterKeyHint="go"
          value={text}
          onChange={(event) => {
            setText(event.target.value);
            setPosition(0);
            setEntered(false);
          }}
          onKeyDown={onKeyDown}
          className="h-12 min-w-0 flex-1 bg-transparent text-base outline-none placeholder:text-muted"
        />
      </div>
      {options.length > 0 && (
        <div id={listId} role="listbox" aria-label="Results" aria-busy={searching} className="overflow-y-auto p-2">
          {groups.map(({ title, results, more }) => (
            <div key={title} role="group" aria-label={title} className="mb-1">
              <div aria-hidden className="px-2 py-1 text-xs font-medium text-muted">
                {title}
                {more && ` (the first ${results.length})`}
              </div>
              {results.map((result) => option(result, <ResultLine result={result} />))}
            </div>
          ))}
          {option(all, <span className="text-[13px] font-medium text-accent">Show the results as a page</span>)}
        </div>
      )}
      <div role="status">
        {!outcome && <p className="px-4 py-5 text-muted">{SEARCH_HELP}</p>}
        {outcome?.found && groups.length === 0 && <NothingFound search={outcome.search} />}
        {outcome?.problem && (
          <Notice tone="bad" className="m-3">
            {outcome.problem}
          </Notice>
        )}
      </div>
    </>
  );
}
