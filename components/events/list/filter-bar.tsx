"use client";

import { Search } from "lucide-react";
import { useRouter } from "next/navigation";
import { useId, useState, useTransition, type ChangeEvent } from "react";
import { statusWord } from "@/components/ui/badge";
import { Button } from "@/components/ui/button";
import { Input, Select } from "@/components/ui/field";
import { classes } from "@/components/ui/styles";
import { DELIVERY_STATUSES } from "@/lib/domain/enums";
import { isGiven, withQuery, type ListFilter, type Names } from "../filter";
import { labelOf } from "../names";
import { PeriodFields } from "./period-fields";

interface Props extends Names {
  path: string;
  filter: ListFilter;
  types: string[];
}

type Option = [value: string, label: string];

const STATUSES = DELIVERY_STATUSES.map((status): Option => [status, statusWord(status)]);
const MODES: Option[] = [
  ["live", "Live mode"],
  ["test", "Test mode or sandbox"],
];
const RESPONSES: Option[] = [
  ["5xx", "Any server error"],
  ["4xx", "Any client error"],
  ["3xx", "Any redirect"],
  ["2xx", "Any success"],
  ["none", "No response"],
];

const optionsOf = (options: Option[]) =>
  options.map(([value, label]) => (
    <option key={value} value={value}>
      {label}
    </option>
  ));

export function FilterBar({ path, filter, connections, destinations, types }: Props) {
  const router = useRouter();
  const [pending, start] = useTransition();
  const listId = useId();
  const [unfolded, setUnfolded] = useState(false);
  const [timesCleared, setTimesCleared] = useState(0);

  // Typed text survives the live list's refreshes, and is replaced by the URL's filter when the URL changes.
  const url = withQuery(path, filter);
  const [typed, setTyped] = useState({ url, draft: filter });
  if (typed.url !== url) setTyped({ url, draft: filter });
  const { draft } = typed;

  const edit = (change: ListFilter) => setTyped({ url, draft: { ...draft, ...change } });
  function apply(change: ListFilter) {
    edit(change);
    const next = { ...draft, ...change };
    const [search, type, responseStatus] = [next.search, next.type, next.responseStatus].map((text) => text?.trim());
    start(() => router.push(withQuery(path, { ...next, search, type, responseStatus })));
  }
  function clear() {
    setTimesCleared(timesCleared + 1);
    start(() => router.push(path));
  }

  const text = (name: "type" | "responseStatus") => ({
    name,
    value: draft[name] ?? "",
    list: `${listId}-${name}`,
    autoComplete: "off",
    onChange: (event: ChangeEvent<HTMLInputElement>) => edit({ [name]: event.target.value }),
  });

  function choice(name: "connectionId" | "destinationId" | "status" | "mode", label: string, options: Option[]) {
    const value = draft[name] ?? "";
    const unknown: Option[] = value === "" || options.some(([known]) => known === value) ? [] : [[value, "Unknown"]];
    return (
      <Select name={name} label={label} value={value} onChange={(event) => apply({ [name]: event.target.value })}>
        {optionsOf([["", "Any"], ...options, ...unknown])}
      </Select>
    );
  }

  const named = (list: Names["connections"]) => list.map((each): Option => [each.id, labelOf(each)]);
  const narrowed = Object.values({ ...filter, search: undefined, q: undefined }).filter(isGiven).length;
  return (
    <form
      role="search"
      aria-label="Events"
      className="space-y-3"
      onSubmit={(event) => {
        event.preventDefault();
        apply({});
      }}
    >
      <div className="flex items-start gap-2">
        <Input
          name="search"
          type="search"
          label="Search payloads"
          hideLabel
          placeholder="An order or tracking number, a part of a value, or a phrase"
          // A link may still use `q`, which takes whole values. It applies until the text is changed.
          value={draft.search ?? draft.q ?? ""}
          onChange={(event) => edit({ search: event.target.value, q: undefined })}
          className="flex-1"
        />
        <Button type="submit" pending={pending}>
          {!pending && <Search aria-hidden />} Search
        </Button>
        {url !== path && (
          <Button variant="ghost" onClick={clear}>
            Clear
          </Button>
        )}
      </div>
      <Button size="sm" className="sm:hidden" aria-expanded={unfolded} onClick={() => setUnfolded(!unfolded)}>
        Filters{narrowed > 0 && ` (${narrowed})`}
      </Button>
      <div
        className={classes(
          "grid grid-cols-2 gap-2 text-xs sm:grid-cols-4 xl:grid-cols-7",
          !unfolded && "max-sm:hidden",
        )}
      >
        {choice("connectionId", "Connection", named(connections))}
        <Input {...text("type")} label="Type" placeholder="orders*" />
        {choice("destinationId", "Destination", named(destinations))}
        {choice("status", "Delivery status", STATUSES)}
        <Input {...text("responseStatus")} label="Response" placeholder="503 or 5xx" />
        {choice("mode", "Vendor's mode", MODES)}
        <PeriodFields key={timesCleared} draft={draft} edit={edit} apply={apply} />
      </div>
      <datalist id={`${listId}-type`}>{optionsOf(types.map((type) => [type, type]))}</datalist>
      <datalist id={`${listId}-responseStatus`}>{optionsOf(RESPONSES)}</datalist>
    </form>
  );
}
