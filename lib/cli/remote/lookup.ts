import { AppError } from "@/lib/base/errors";
import type { Page } from "@/lib/services/paging";
import { escapeForTerminal } from "../output";
import type { Client } from "./client";

const PAGE_SIZE = 200;
const NAMES_SHOWN = 20;

export interface Named {
  id: string;
  name: string;
}

/** Fetches up to `max` items of an API list, newest first, across as many pages as needed. */
export async function listAll<Item>(client: Client, route: string, query = {}, max = Infinity): Promise<Item[]> {
  const items: Item[] = [];
  let cursor: string | null = null;
  while (items.length < max) {
    const limit = Math.min(PAGE_SIZE, max - items.length);
    const page: Page<Item> = await client.get(route, { ...query, limit, cursor });
    items.push(...page.data);
    cursor = page.nextCursor;
    if (!cursor) break;
  }
  return items;
}

/** Finds an item by id, then by exact name, then by name in any case. Throws if none or several match. */
export function pick<Item extends Named>(items: Item[], noun: string, given: string): Item {
  const matches = [
    items.filter(({ id }) => id === given),
    items.filter(({ name }) => name === given),
    items.filter(({ name }) => name.toLowerCase() === given.toLowerCase()),
  ].find(({ length }) => length > 0);
  if (matches?.length === 1) return matches[0]!;
  if (matches) {
    const ids = matches.map(({ id }) => id).join(", ");
    throw new AppError("conflict", escapeForTerminal(`Several ${noun}s are named "${given}". Give an id: ${ids}.`));
  }
  const names = items.slice(0, NAMES_SHOWN).map(({ name }) => `"${name}"`);
  const known = names.length > 0 ? names.join(", ") + (items.length > NAMES_SHOWN ? " and more" : "") : "none";
  throw new AppError(
    "not_found",
    escapeForTerminal(`No ${noun} has the name or id "${given}". This team has ${known}.`),
  );
}

export const findConnection = async (client: Client, given: string) =>
  pick(await listAll<Named & { provider: string }>(client, "/connections"), "connection", given);

/** Builds the API's event filter from the options that `filterOptions` adds. */
export async function filterOf(client: Client, { connection, type, search, since, until }: Record<string, string>) {
  const connectionId = connection === undefined ? undefined : (await findConnection(client, connection)).id;
  return { connectionId, type, q: search, from: since, to: until };
}
