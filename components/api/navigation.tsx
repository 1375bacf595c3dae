"use client";

import Link from "next/link";
import { usePathname, useRouter } from "next/navigation";
import { useEffect, useRef, useState, type FormEvent, type KeyboardEvent } from "react";
import { plural } from "@/components/ui/format";
import { classes, controlClass } from "@/components/ui/styles";
import { hrefOf, searchRoutes, type IndexEntry, type Match } from "./search";

const HOME = "/docs/api";

function Results({ matches, onChoose }: { matches: Match[]; onChoose(): void }) {
  if (matches.length === 0) {
    return <p className="px-2 text-muted">No route matches. Try a part of a path, or the name of a field.</p>;
  }
  return (
    <ul aria-label="Results">
      {matches.map(({ entry, field }) => (
        <li key={entry.id}>
          <Link
            href={hrefOf(entry)}
            prefetch={false}
            onClick={onChoose}
            className="block rounded-md px-2 py-1.5 -outline-offset-2 hover:bg-sunken"
          >
            <span className="block font-medium">{entry.summary}</span>
            <span className="block font-mono text-xs wrap-anywhere text-muted">
              {entry.method} {entry.path}
            </span>
            {field && <span className="block text-xs text-muted">Has the field {field}</span>}
          </Link>
        </li>
      ))}
    </ul>
  );
}

/** Lists the resources. The routes of the open one are listed under it, on a wide screen. */
function Contents({ index, pathname }: { index: IndexEntry[]; pathname: string }) {
  const pages = new Map([[HOME, "Introduction"]]);
  for (const { slug, resource } of index) pages.set(`${HOME}/${slug}`, resource);
  const routes = index.filter(({ slug }) => pathname === `${HOME}/${slug}`);
  return (
    <ul className="flex flex-wrap lg:flex-col">
      {[...pages].map(([href, name]) => (
        <li key={href}>
          <Link
            href={href}
            prefetch={false}
            aria-current={href === pathname ? "page" : undefined}
            className={classes(
              "block rounded-md px-2 py-1 hover:bg-sunken",
              href === pathname && "bg-sunken font-semibold",
            )}
          >
            {name}
          </Link>
          {href === pathname && routes.length > 0 && (
            <ul className="my-1 ml-2 border-l pl-3 max-lg:hidden">
              {routes.map(({ id, summary }) => (
                <li key={id}>
                  <a href={`#${id}`} className="block py-1 text-[13px]/4 text-muted hover:text-ink">
                    {summary}
                  </a>
                </li>
              ))}
            </ul>
          )}
        </li>
      ))}
    </ul>
  );
}

/** The reference's contents and its search. `/` moves to the search, the arrow keys through its results. */
export function ReferenceNavigation({ index }: { index: IndexEntry[] }) {
  const router = useRouter();
  const pathname = usePathname();
  const input = useRef<HTMLInputElement>(null);
  const [query, setQuery] = useState("");
  const matches = query.trim() ? searchRoutes(index, query) : undefined;

  useEffect(() => {
    function focusSearch(event: globalThis.KeyboardEvent) {
      if (event.key !== "/" || event.target === input.current) return;
      event.preventDefault();
      input.current?.focus();
    }
    document.addEventListener("keydown", focusSearch);
    return () => document.removeEventListener("keydown", focusSearch);
  }, []);

  // A link such as /docs/api#postReplays or /docs/api#replays leads to the page that has that route or resource.
  useEffect(() => {
    const anchor = location.hash.slice(1);
    const entry = pathname === HOME && index.find(({ id, slug }) => id === anchor || slug === anchor);
    if (entry) router.replace(hrefOf(entry));
  }, [index, pathname, router]);

  function openFirst(event: FormEvent) {
    event.preventDefault();
    if (!matches?.[0]) return;
    router.push(hrefOf(matches[0].entry));
    setQuery("");
  }

  function moveFocus(event: KeyboardEvent<HTMLElement>) {
    if (!matches || (event.key !== "ArrowDown" && event.key !== "ArrowUp")) return;
    event.preventDefault();
    const stops = [...event.currentTarget.querySelectorAll<HTMLElement>("input, a")];
    stops[stops.indexOf(event.target as HTMLElement) + (event.key === "ArrowDown" ? 1 : -1)]?.focus();
  }

  return (
    <nav
      aria-label="API reference"
      onKeyDown={moveFocus}
      className="space-y-3 lg:sticky lg:top-4 lg:max-h-[calc(100dvh-2rem)] lg:overflow-y-auto lg:p-1"
    >
      <form role="search" onSubmit={openFirst}>
        <input
          ref={input}
          type="search"
          aria-label="Search the API"
          aria-keyshortcuts="/"
          placeholder="Search the API"
          autoComplete="off"
          value={query}
          onChange={(event) => setQuery(event.target.value)}
          className={controlClass()}
        />
        <p aria-live="polite" className="sr-only">
          {matches && plural(matches.length, "result")}
        </p>
      </form>
      {matches ? (
        <Results matches={matches} onChoose={() => setQuery("")} />
      ) : (
        <Contents index={index} pathname={pathname} />
      )}
    </nav>
  );
}
