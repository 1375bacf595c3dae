"use client";

import { Search } from "lucide-react";
import { useRouter } from "next/navigation";
import { useId, useState, useTransition, type ChangeEvent } from "react";
import { statusWord } from "@/components/ui/badge";
import { Button } from "@/components/ui/button";
import { classes } from "@/components/ui/styles";
import { Input, Select } from "@/components/ui/field";
import { DELIVERY_STATUSES } from "@/lib/domain/enums";
import { withQuery, type Filter, type Names } from "../filter";
import { labelOf } from "../names";

interface Props extends Names {
  path: string;
  filter: Filter;
  types: string[];
  /** Help text that explains how the search matches. */
  searchHint: string;
}

/** Formats a time for a `datetime-local` input. It is in UTC, like every exact time in the dashboard. */
function timeField(time: string | undefined): string {
  const date = new Date(time ?? NaN);
  return Number.isNaN(date.getTime()) ? "" : date.toISOString().slice(0, 16);
}

export function FilterBar({ path, filter, connections, destinations, types, searchHint }: Props) {
  const router = useRouter();
  const [pending, start] = useTransition();
  const typeList = useId();
  const hint = useId();
  const [unfolded, setUnfolded] = useState(false);

  // Typed text survives the live list's refreshes, and is replaced by the URL's filter when the URL changes.
  const url = withQuery(path, filter);
  const [typed, setTyped] = useState({ url, draft: filter });
  if (typed.url !== url) setTyped({ url, draft: filter });
  const { draft } = typed;

  const go = (next: Filter) => start(() => router.push(withQuery(path, { ...next, q: next.q?.trim() })));
  const edit = (name: keyof Filter, value: string) => {
    const next = { ...draft, [name]: value };
    setTyped({ url, draft: next });
    return next;
  };
  const text = (name: keyof Filter) => ({
    name,
    value: draft[name] ?? "",
    onChange: (event: ChangeEvent<HTMLInputElement>) => edit(name, event.target.value),
  });
  const time = (name: "from" | "to") => ({
    type: "datetime-local",
    max: "9999-12-31T23:59",
    value: timeField(draft[name]),
    onChange: ({ target }: ChangeEvent<HTMLInputElement>) => edit(name, target.value && `${target.value}:00Z`),
  });

  function choice(name: keyof Filter, label: string, options: [value: string, label: string][]) {
    const value = draft[name] ?? "";
    const unknown = value !== "" && !options.some(([known]) => known === value);
    return (
      <Select name={name} label={label} value={value} onChange={(event) => go(edit(name, event.target.value))}>
        {[["", "Any"], ...options, ...(unknown ? [[value, "Unknown"]] : [])].map(([value, label]) => (
          <option key={value} value={value}>
            {label}
          </option>
        ))}
      </Select>
    );
  }

  const narrowed = Object.entries(filter).filter(([name, value]) => value && name !== "q").length;
  return (
    <form
      role="search"
      aria-label="Events"
      className="space-y-3"
      onSubmit={(event) => {
        event.preventDefault();
        go(draft);
      }}
    >
      <div className="flex flex-wrap items-start gap-x-2 gap-y-1">
        <Input
          {...text("q")}
          type="search"
          label="Search payloads"
          hideLabel
          placeholder="A tracking number, an order id, any value"
          aria-describedby={hint}
          className="flex-1"
        />
        <Button type="submit" pending={pending}>
          {!pending && <Search aria-hidden />} Search
        </Button>
        {url !== path && (
          <Button variant="ghost" onClick={() => go({})}>
            Clear
          </Button>
        )}
        <p id={hint} className="basis-full text-xs text-muted">
          {searchHint}
        </p>
      </div>
      <Button size="sm" className="sm:hidden" aria-expanded={unfolded} onClick={() => setUnfolded(!unfolded)}>
        Filters{narrowed > 0 && ` (${narrowed})`}
      </Button>
      <div
        className={classes(
          "grid gap-2 text-xs sm:grid-cols-3 xl:grid-cols-[repeat(5,minmax(0,1fr))_auto_auto]",
          !unfolded && "max-sm:hidden",
        )}
      >
        {choice(
          "connectionId",
          "Connection",
          connections.map((named) => [named.id, labelOf(named)]),
        )}
        <Input {...text("type")} label="Type" placeholder="Any" list={typeList} autoComplete="off" />
        {choice(
          "destinationId",
          "Destination",
          destinations.map((named) => [named.id, labelOf(named)]),
        )}
        {choice(
          "status",
          "Delivery status",
          DELIVERY_STATUSES.map((status) => [status, statusWord(status)]),
        )}
        {choice("mode", "Vendor's mode", [
          ["live", "Live"],
          ["test", "Test"],
        ])}
        <Input {...time("from")} label="From (UTC)" />
        <Input {...time("to")} label="Before (UTC)" />
      </div>
      <datalist id={typeList}>
        {types.map((type) => (
          <option key={type} value={type} />
        ))}
      </datalist>
    </form>
  );
}
