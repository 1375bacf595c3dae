"use client";

import Link from "next/link";
import { Button } from "@/components/ui/button";
import { Checkbox, Fieldset, Select } from "@/components/ui/field";
import type { RouteChoices } from "@/lib/services/routes/choices";
import type { DraftProps } from "./draft";

/** The fields for choosing the connections and the destination of new routes. */
export function SourceAndDestinationFields({
  base,
  choices,
  draft,
  change,
}: DraftProps & { base: string; choices: RouteChoices }) {
  const { connections, destinations, providers, routed } = choices;
  const { connectionIds, destinationId } = draft;
  const isRouted = (id: string, to = destinationId) =>
    routed.some((pair) => pair.connectionId === id && pair.destinationId === to);
  const providerOf = (id: string) => providers.find((provider) => provider.id === id);
  const free = connections.filter(({ id }) => !isRouted(id));
  const carriers = free.filter(({ provider }) => providerOf(provider)?.reportsShipments);
  const pick = (picked: { id: string }[]) => change({ connectionIds: picked.map(({ id }) => id) });
  const toggle = (id: string, on: boolean) =>
    change({ connectionIds: on ? [...connectionIds, id] : connectionIds.filter((other) => other !== id) });
  return (
    <>
      <Fieldset
        name="connectionIds"
        label="Connections"
        hint="Each one that you tick gets a route with the rules below."
      >
        <div className="-mx-1 grid max-h-72 gap-2 overflow-y-auto p-1 sm:grid-cols-2">
          {connections.map(({ id, name, provider }) => (
            <Checkbox
              key={id}
              value={id}
              label={name}
              hint={isRouted(id) ? "Already routed to this destination" : providerOf(provider)?.name}
              disabled={isRouted(id)}
              checked={connectionIds.includes(id)}
              onChange={(event) => toggle(id, event.target.checked)}
            />
          ))}
        </div>
        {free.length > 1 && (
          <div className="flex flex-wrap gap-2">
            <Button size="sm" onClick={() => pick(free)}>
              Tick all
            </Button>
            {carriers.length > 0 && (
              <Button size="sm" onClick={() => pick(carriers)}>
                Tick all carriers
              </Button>
            )}
          </div>
        )}
      </Fieldset>
      <Select
        name="destinationId"
        label="Destination"
        hint={
          <Link href={`${base}/destinations/new`} prefetch={false} className="link">
            Add another destination
          </Link>
        }
        value={destinationId}
        onChange={({ target: { value } }) =>
          change({ destinationId: value, connectionIds: connectionIds.filter((id) => !isRouted(id, value)) })
        }
      >
        <option value="" disabled>
          Choose one
        </option>
        {destinations.map(({ id, name }) => (
          <option key={id} value={id}>
            {name}
          </option>
        ))}
      </Select>
    </>
  );
}
