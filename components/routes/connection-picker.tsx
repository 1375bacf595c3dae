"use client";

import { X } from "lucide-react";
import { useState } from "react";
import { Button } from "@/components/ui/button";
import { Checkbox, Fieldset, Input } from "@/components/ui/field";
import { MAX_ROUTES_AT_ONCE } from "@/lib/base/limits";
import type { RouteChoices } from "@/lib/services/routes/choices";
import type { DraftProps } from "./draft";

/** A list of this many connections fits without scrolling, and needs no search. */
const SHORT_LIST = 8;

type Connection = RouteChoices["connections"][number];

function Ticked({ connections, untick }: { connections: Connection[]; untick(id: string): void }) {
  return (
    <ul aria-label="Ticked" className="relative flex max-h-40 flex-wrap gap-1.5 overflow-y-auto">
      {connections.map(({ id, name }) => (
        <li key={id} className="max-w-full">
          <button
            type="button"
            onClick={() => untick(id)}
            className="flex min-h-6 items-center gap-1 rounded-md bg-accent-soft px-2 text-left text-xs font-medium wrap-anywhere text-accent -outline-offset-2"
          >
            <span className="sr-only">Untick</span> {name} <X aria-hidden className="size-3.5 shrink-0" />
          </button>
        </li>
      ))}
    </ul>
  );
}

/** Picks the connections of new routes. Those that are ticked are also named above the list, which can be long. */
export function ConnectionPicker({ choices, draft, change }: DraftProps & { choices: RouteChoices }) {
  const { connections, providers, routed } = choices;
  const { connectionIds, destinationId } = draft;
  const [search, setSearch] = useState("");
  const taken = new Set(routed.filter((pair) => pair.destinationId === destinationId).map((pair) => pair.connectionId));
  const providerOf = ({ provider }: Connection) => providers.find(({ id }) => id === provider);
  const wanted = search.trim().toLowerCase();
  const shown = connections.filter((one) => `${one.name} ${providerOf(one)?.name}`.toLowerCase().includes(wanted));
  const free = shown.filter(({ id }) => !taken.has(id));
  const reportingShipments = free.filter((one) => providerOf(one)?.reportsShipments);
  const ticked = connections.filter(({ id }) => connectionIds.includes(id));
  const isFull = ticked.length >= MAX_ROUTES_AT_ONCE;
  const pick = (picked: Connection[]) =>
    change({ connectionIds: [...new Set(picked.map(({ id }) => id))].slice(0, MAX_ROUTES_AT_ONCE) });
  const untick = (id: string) => pick(ticked.filter((one) => one.id !== id));
  return (
    <Fieldset
      name="connectionIds"
      label={
        <>
          Connections{" "}
          <span className="font-normal text-muted">
            ({ticked.length} of {connections.length} ticked)
          </span>
        </>
      }
      hint={
        isFull ? (
          <span className="text-warn">
            At most {MAX_ROUTES_AT_ONCE} routes can be created at once. Create these, and then add the rest.
          </span>
        ) : (
          "Each one that you tick gets a route with the rules below."
        )
      }
    >
      {ticked.length > 0 && <Ticked connections={ticked} untick={untick} />}
      {connections.length > SHORT_LIST && (
        <Input
          type="search"
          label="Find a connection"
          hideLabel
          placeholder="Find by name or provider"
          value={search}
          onChange={(event) => setSearch(event.target.value)}
          // Enter would submit the form, and so create the routes.
          onKeyDown={(event) => event.key === "Enter" && event.preventDefault()}
        />
      )}
      <div className="grid max-h-72 gap-2 overflow-y-auto rounded-md border p-3 sm:grid-cols-2">
        {shown.length === 0 && <p className="col-span-full text-muted">No connection matches. Try a shorter search.</p>}
        {shown.map((one) => (
          <Checkbox
            key={one.id}
            value={one.id}
            label={one.name}
            hint={taken.has(one.id) ? "Already routed to this destination" : providerOf(one)?.name}
            disabled={!ticked.includes(one) && (isFull || taken.has(one.id))}
            checked={ticked.includes(one)}
            onChange={(event) => (event.target.checked ? pick([...ticked, one]) : untick(one.id))}
          />
        ))}
      </div>
      {connections.length > 1 && (
        <div className="flex flex-wrap gap-2">
          <Button size="sm" disabled={free.length === 0} onClick={() => pick([...ticked, ...free])}>
            {wanted ? "Tick all that match" : "Tick all"}
          </Button>
          {reportingShipments.length > 0 && (
            <Button size="sm" onClick={() => pick([...ticked, ...reportingShipments])}>
              Tick all that report shipments
            </Button>
          )}
          <Button size="sm" disabled={ticked.length === 0} onClick={() => pick([])}>
            Untick all
          </Button>
        </div>
      )}
    </Fieldset>
  );
}
