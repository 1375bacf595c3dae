import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import { invalid } from "@/lib/base/errors";
import { isJsonObject, type Json, type JsonObject } from "@/lib/base/json";

// A team's configuration is one document with three lists. An entry has the fields that the API takes to create it.

export const SECTIONS = ["connections", "destinations", "routes"] as const;
export type Section = (typeof SECTIONS)[number];

const MAX_ENTRIES = 2000;

/** Stands in for a secret: an export has it in the secret's place, and applying it keeps the saved value. */
export const SAVED_SECRET = { savedSecret: true };

export const isSavedSecret = (value: Json | undefined): boolean => isDeepStrictEqual(value, SAVED_SECRET);

const entries = (description: string) =>
  z
    .array(z.record(z.string(), z.unknown(), "must be a set of fields"), "must be a list")
    .max(MAX_ENTRIES, `must have at most ${MAX_ENTRIES} entries`)
    .describe(description);

export const documentSchema = z.strictObject({
  connections: entries("The fields of `POST /connections`. A connection is identified by its `name`."),
  destinations: entries("The fields of `POST /destinations`. A destination is identified by its `name`."),
  routes: entries("The fields of `POST /routes`, with the names `connection` and `destination` in place of the ids."),
});

export type ConfigDocument = Record<Section, JsonObject[]>;

/** A connection, destination or route as it is stored. */
export interface StoredEntry {
  id: string;
  /** All its fields, with secrets in the clear. */
  fields: JsonObject;
  /** What each field is when an entry leaves it out. A field that is not listed here then stays as it is. */
  defaults: JsonObject;
  /** The paths in `fields` that hold secrets. The last key may be `*`, for every key of an object. */
  secretPaths: string[];
}

/** Returns what identifies an entry within its section, in a form that is fit for a message. */
export const labelOf = (section: Section, entry: JsonObject): string =>
  section === "routes"
    ? `${JSON.stringify(entry.connection)} to ${JSON.stringify(entry.destination)}`
    : JSON.stringify(entry.name);

function withMasked(value: Json, [key, ...rest]: string[]): Json {
  if (key === undefined) return value === null ? null : SAVED_SECRET;
  if (!isJsonObject(value)) return value;
  const mask = ([name, item]: [string, Json]) => [name, key === "*" || key === name ? withMasked(item, rest) : item];
  return Object.fromEntries(Object.entries(value).map(mask));
}

/** Returns an entry's fields with `SAVED_SECRET` in the place of each secret. */
export const maskedFields = ({ fields, secretPaths }: StoredEntry): JsonObject =>
  secretPaths.reduce((masked, path) => withMasked(masked, path.split(".")) as JsonObject, fields);

/** Returns an entry as an export shows it: without secrets, and without the fields that have their default. */
export function exportedFields(entry: StoredEntry): JsonObject {
  const isSet = ([name, value]: [string, Json]) => !isDeepStrictEqual(value, entry.defaults[name]);
  return Object.fromEntries(Object.entries(maskedFields(entry)).filter(isSet));
}

/**
 * Puts the saved secrets in the place of each `SAVED_SECRET`. `saved` is the stored value at the same place, so a secret
 * can never be copied into a field that is shown.
 */
export function withSavedSecrets(given: JsonObject, saved: Json | undefined, path = ""): JsonObject {
  const fill = ([name, value]: [string, Json]): [string, Json] => {
    const stored = isJsonObject(saved) && Object.hasOwn(saved, name) ? saved[name] : undefined;
    if (!isSavedSecret(value))
      return [name, isJsonObject(value) ? withSavedSecrets(value, stored, `${path}${name}.`) : value];
    if (typeof stored !== "string")
      throw invalid(path + name, `${path}${name} has no saved value to keep, so give it one.`);
    return [name, stored];
  };
  return Object.fromEntries(Object.entries(given).map(fill));
}
