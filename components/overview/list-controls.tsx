import { ArrowDown, Search, SearchX } from "lucide-react";
import Form from "next/form";
import Link from "next/link";
import type { ComponentProps } from "react";
import { withQuery } from "@/components/events/filter";
import { Button, LinkButton } from "@/components/ui/button";
import { ChipLink } from "@/components/ui/chip-link";
import { EmptyState } from "@/components/ui/empty-state";
import { Input } from "@/components/ui/field";
import { formatCount } from "@/components/ui/format";
import { Th } from "@/components/ui/table";
import { queryValue, type SearchParams } from "@/lib/http/page";
import type { ConnectionList, Sort } from "@/lib/services/overview/lists";
import { healthWord } from "./health-badge";

/** What a list's URL says. It is not validated here; the services do that. */
export interface ListQuery<Health extends string = string> {
  search?: string;
  health?: Health;
  sort?: Sort;
  page?: number;
}

export interface ListProps {
  path: string;
  query: ListQuery;
}

export const readListQuery = <Health extends string>(params: SearchParams): ListQuery<Health> => ({
  search: queryValue(params, "search")?.trim(),
  health: queryValue(params, "health") as Health | undefined,
  sort: queryValue(params, "sort") as Sort | undefined,
  page: Number(queryValue(params, "page") ?? 1),
});

/** Returns the list's URL after a change. Any change but that of the page goes back to the first page. */
export function listHref({ path, query }: ListProps, change: ListQuery): string {
  return withQuery(path, { ...query, ...change, page: change.page === 1 ? undefined : change.page });
}

export function ListSearch({ path, query: { search, health, sort }, label }: ListProps & { label: string }) {
  return (
    <Form key={search} action={path} prefetch={false} className="flex w-96 max-w-full gap-2">
      {health && <input type="hidden" name="health" value={health} />}
      {sort && <input type="hidden" name="sort" value={sort} />}
      <Input
        type="search"
        name="search"
        label={label}
        placeholder={label}
        hideLabel
        defaultValue={search}
        maxLength={200}
        className="flex-1"
      />
      <Button type="submit">
        <Search aria-hidden /> Filter
      </Button>
    </Form>
  );
}

/** The search field, and a link for each health that something in the list has. */
export function ListFilters({
  label,
  byHealth,
  ...list
}: ListProps & { label: string } & Pick<ConnectionList, "byHealth">) {
  const all = { health: undefined, count: byHealth.reduce((sum, { count }) => sum + count, 0) };
  return (
    <div className="flex flex-wrap items-center justify-between gap-x-4 gap-y-2">
      <ListSearch {...list} label={label} />
      <nav aria-label="Health" className="flex flex-wrap gap-1.5">
        {[all, ...byHealth].map(({ health, count }) => (
          <ChipLink key={health ?? "all"} href={listHref(list, { health })} current={health === list.query.health}>
            {health ? healthWord(health) : "All"} <span className="font-normal text-muted">{formatCount(count)}</span>
          </ChipLink>
        ))}
      </nav>
    </div>
  );
}

/** A column heading that sorts the list by its column. */
export function SortHeading({
  list,
  sort,
  children,
  ...cell
}: ComponentProps<typeof Th> & { list: ListProps; sort: Sort }) {
  const current = (list.query.sort ?? "health") === sort;
  const direction = sort === "name" ? "ascending" : "descending";
  return (
    <Th {...cell} aria-sort={current ? direction : undefined}>
      <Link
        href={listHref(list, { sort })}
        prefetch={false}
        scroll={false}
        className={current ? "text-ink" : "hover:text-ink hover:underline"}
      >
        {children}
        {current && <ArrowDown aria-hidden className="ml-0.5 inline size-3" />}
      </Link>
    </Th>
  );
}

export function NoMatch({ path }: { path: string }) {
  return (
    <EmptyState icon={SearchX} title="Nothing matches" action={<LinkButton href={path}>Show all</LinkButton>}>
      Try fewer words, or a part of the name.
    </EmptyState>
  );
}

interface PagesProps {
  label: string;
  list: { total: number; page: number; pages: number };
  hrefOfPage(page: number): string;
}

/** Links to the previous and the next page, placed under a table inside its card. */
export function NumberedPages({ label, list: { total, page, pages }, hrefOfPage }: PagesProps) {
  if (pages === 0 || (pages === 1 && page === 1)) return null;
  const pageLink = (text: string, to: number) => (
    <LinkButton size="sm" href={hrefOfPage(to)} scroll={false} prefetch={false}>
      {text}
    </LinkButton>
  );
  return (
    <nav aria-label={`Pages of ${label}`} className="flex items-center gap-2 border-t px-4 py-2">
      <span className="flex-1 text-xs text-muted">
        Page {page} of {pages}, {formatCount(total)} in all
      </span>
      {page > 1 && pageLink("Previous", Math.min(page - 1, pages))}
      {page < pages && pageLink("Next", page + 1)}
    </nav>
  );
}
