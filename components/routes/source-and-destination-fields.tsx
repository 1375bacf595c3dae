"use client";

import Link from "next/link";
import { Select } from "@/components/ui/field";
import type { RouteChoices } from "@/lib/services/routes/choices";
import { ConnectionPicker } from "./connection-picker";
import type { DraftProps } from "./draft";

/** The fields for choosing the connections and the destination of new routes. */
export function SourceAndDestinationFields({
  base,
  choices,
  draft,
  change,
}: DraftProps & { base: string; choices: RouteChoices }) {
  const { destinations, routed } = choices;
  const { connectionIds, destinationId } = draft;
  const isRouted = (id: string, to: string) =>
    routed.some((pair) => pair.connectionId === id && pair.destinationId === to);
  return (
    <>
      <ConnectionPicker choices={choices} draft={draft} change={change} />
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
