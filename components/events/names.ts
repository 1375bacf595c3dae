import type { Named } from "@/lib/services/events/choices";

export const labelOf = ({ name, deleted }: Named): string => (deleted ? `${name} (deleted)` : name);

/** Returns the name that belongs to an id, or the id itself if it is not in the list. */
export function nameIn(list: Named[], id: string): string {
  const found = list.find((named) => named.id === id);
  return found ? labelOf(found) : id;
}
