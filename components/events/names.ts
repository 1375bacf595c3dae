import type { References } from "@/lib/events/references";
import type { NamedResource } from "@/lib/services/events/choices";

export const labelOf = ({ name, deleted }: NamedResource): string => (deleted ? `${name} (deleted)` : name);

/** Returns the name that belongs to an id, or the id itself if it is not in the list. */
export function nameIn(list: NamedResource[], id: string): string {
  const found = list.find((named) => named.id === id);
  return found ? labelOf(found) : id;
}

/** Lists those of a request's order reference and tracking number that are known. */
export const referencesIn = ({ orderReference, trackingNumber }: References): string[] => [
  ...new Set([orderReference, trackingNumber].filter((text) => text !== null)),
];
