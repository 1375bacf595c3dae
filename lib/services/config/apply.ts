import { isDeepStrictEqual } from "node:util";
import { sql } from "drizzle-orm";
import { z } from "zod";
import { AppError, invalid, isAppError } from "@/lib/base/errors";
import { isJsonObject, type JsonObject } from "@/lib/base/json";
import type { Mail } from "@/lib/net/mailer";
import { createConnection } from "../connections/create";
import { deleteConnection } from "../connections/delete";
import { updateConnection } from "../connections/update";
import type { TeamContext } from "../context";
import { createDestination } from "../destinations/create";
import { deleteDestination } from "../destinations/delete";
import { updateDestination } from "../destinations/update";
import { createRoute } from "../routes/create";
import { deleteRoute } from "../routes/delete";
import { updateRoute } from "../routes/update";
import { service, type Service } from "../service";
import { documentSchema, labelOf, maskedFields, SECTIONS, withSavedSecrets } from "./document";
import type { ConfigDocument, Section, StoredEntry } from "./document";
import { READERS, readSection } from "./read";

// Applying calls the same services as the API does, all in one transaction, so every check and audit entry is theirs.

const changeView = z.object({
  section: z.enum(SECTIONS),
  label: z.string().describe("The entry's name in quotes, or for a route the names of its two ends."),
  action: z
    .enum(["create", "update", "delete", "keep"])
    .describe("`keep` is for an entry that is not in the document, and stays because `delete` is false."),
  fields: z
    .array(z.object({ name: z.string(), from: z.unknown(), to: z.unknown() }))
    .optional()
    .describe("What an update changes. Secrets are masked."),
  url: z.string().optional().describe("The URL of a connection that was created."),
  secret: z
    .string()
    .optional()
    .describe("The signing secret of a destination that was created. It is shown only here."),
});

export const appliedView = z.object({
  changes: z.array(changeView),
  warnings: z.array(z.string()).describe("What went wrong after the changes were saved, such as a confirmation mail."),
});

export type Applied = z.output<typeof appliedView>;
type Change = z.output<typeof changeView>;

const SERVICES: Record<Section, Record<"create" | "update" | "delete", Service>> = {
  connections: { create: createConnection, update: updateConnection, delete: deleteConnection },
  destinations: { create: createDestination, update: updateDestination, delete: deleteDestination },
  routes: { create: createRoute, update: updateRoute, delete: deleteRoute },
};

/** Runs `work` in a transaction or savepoint, and undoes it unless `keep` holds for its result. */
async function tentatively<T>(
  context: TeamContext,
  work: (inner: TeamContext) => Promise<T>,
  keep: (result: T) => boolean,
) {
  const undo = new Error("The work is undone on purpose.");
  let result: T | undefined;
  try {
    await context.db.transaction(async (db) => {
      result = await work({ ...context, db });
      if (!keep(result)) throw undo;
    });
  } catch (error) {
    if (error !== undo) throw error;
  }
  return result as T;
}

function differences(before: StoredEntry, after: StoredEntry): Change["fields"] & object {
  const [from, to] = [maskedFields(before), maskedFields(after)];
  return Object.keys({ ...from, ...to })
    .filter((name) => !isDeepStrictEqual(before.fields[name], after.fields[name]))
    .map((name) => ({ name, from: from[name] ?? null, to: to[name] ?? null }));
}

/** Returns the patch that makes a stored entry equal to the given one. A field that is left out gets its default. */
function patchFor({ fields, defaults }: StoredEntry, given: JsonObject): JsonObject {
  const wanted = { ...defaults, ...given };
  const patch = Object.fromEntries(
    Object.entries(wanted).filter(([name, value]) => !isDeepStrictEqual(value, fields[name])),
  );
  // The API keeps a part of the credentials that a patch leaves out, and takes a secret and its label only together.
  if (isJsonObject(patch.credentials)) patch.credentials = { basic: null, token: null, ...patch.credentials };
  if ("secret" in patch || "secretLabel" in patch) {
    for (const name of ["secret", "secretLabel"]) if (name in wanted) patch[name] = wanted[name]!;
  }
  return patch;
}

/** The services normalise their input, so only the stored result shows whether a patch changes anything. */
async function update(context: TeamContext, section: Section, stored: StoredEntry, given: JsonObject) {
  const patch = patchFor(stored, given);
  if (Object.keys(patch).length === 0) return [];
  async function applyPatch(inner: TeamContext) {
    await SERVICES[section].update(inner, { ...patch, id: stored.id });
    const [after] = await READERS[section](inner, stored.id);
    return differences(stored, after!);
  }
  return tentatively(context, applyPatch, (changed) => changed.length > 0);
}

/** The ids of the document's connections and destinations, by label. */
type Ids = Record<Section, Map<string, string>>;

function routeInputOf({ connection, destination, ...rules }: JsonObject, ids: Ids): JsonObject {
  const idOf = (field: string, section: Section, name: unknown) => {
    const id = ids[section].get(JSON.stringify(name));
    if (!id) throw invalid(field, `${field} must be the name of one of this configuration's ${section}.`);
    return id;
  };
  const connectionId = idOf("connection", "connections", connection);
  return { ...rules, connectionId, destinationId: idOf("destination", "destinations", destination) };
}

/** Fields that the API takes, and that say nothing about how an entry is set up. */
const NOT_CONFIGURATION = ["id", "status", "connectionId", "destinationId"];

/** Returns the label under which an entry is stored. `previousName` counts only while the entry's own name is not. */
function storedLabelOf(section: Section, entry: JsonObject, stored: Map<string, StoredEntry>): string {
  const label = labelOf(section, entry);
  return stored.has(label) || section === "routes" ? label : JSON.stringify(entry.previousName);
}

/** Creates or updates one entry, and takes the entry that it matches out of `unmatched`. */
async function applyEntry(
  context: TeamContext,
  section: Section,
  listed: JsonObject,
  unmatched: Map<string, StoredEntry>,
  ids: Ids,
): Promise<Change | undefined> {
  const { previousName, ...entry } = listed;
  const stray = NOT_CONFIGURATION.find((name) => name in entry);
  if (stray) throw invalid(stray, `${stray} is not part of a configuration.`);
  const label = labelOf(section, entry);
  if (ids[section].has(label)) throw invalid(section === "routes" ? "connection" : "name", `${label} is listed twice.`);
  const storedLabel = storedLabelOf(section, listed, unmatched);
  const stored = unmatched.get(storedLabel);
  unmatched.delete(storedLabel);
  const given = withSavedSecrets(entry, stored?.fields);
  const input = section === "routes" ? routeInputOf(given, ids) : given;
  if (stored) {
    ids[section].set(label, stored.id);
    const fields = await update(context, section, stored, given);
    return fields.length > 0 ? { section, label, action: "update", fields } : undefined;
  }
  const { id, url, secret } = (await SERVICES[section].create(context, input)) as {
    id: string;
    url?: string;
    secret?: string;
  };
  ids[section].set(label, id);
  return { section, label, action: "create", ...(section === "connections" ? { url } : { secret }) };
}

async function applyDocument(context: TeamContext, document: ConfigDocument, deletes: boolean): Promise<Change[]> {
  await context.db.unscoped.execute(
    sql`select pg_advisory_xact_lock(hashtext('hookyard config'), hashtext(${context.teamId}))`,
  );
  const changes: Change[] = [];
  const ids: Ids = { connections: new Map(), destinations: new Map(), routes: new Map() };
  for (const section of SECTIONS) {
    const unmatched = await readSection(context, section);
    async function removeUnlisted(labels: string[]) {
      for (const label of labels) {
        if (deletes) await SERVICES[section].delete(context, { id: unmatched.get(label)!.id });
        changes.push({ section, label, action: deletes ? "delete" : "keep" });
      }
    }
    // What is no longer listed goes first, so that it does not count against a limit or hold a unique place.
    const listed = new Set(document[section].map((entry) => storedLabelOf(section, entry, unmatched)));
    await removeUnlisted([...unmatched.keys()].filter((label) => !listed.has(label)));
    for (const [index, entry] of document[section].entries()) {
      const change = await applyEntry(context, section, entry, unmatched, ids).catch((error) => {
        if (!isAppError(error)) throw error;
        throw new AppError(
          error.code,
          error.message,
          [section, index, error.field].filter((part) => part != null).join("."),
        );
      });
      if (change) changes.push(change);
    }
  }
  return changes;
}

/** Makes the team's connections, destinations and routes match a document: all of it, or on any error none. */
export const applyConfig = service({
  role: "admin",
  input: z.strictObject({
    ...documentSchema.partial().shape,
    delete: z.boolean().default(false).describe("Delete the connections, destinations and routes that are not listed."),
    dryRun: z.boolean().default(false).describe("Check everything and return the changes, but save nothing."),
  }),
  async run(context, { delete: deletes, dryRun, connections = [], destinations = [], routes = [] }): Promise<Applied> {
    const document = { connections, destinations, routes } as ConfigDocument;
    // Confirmation mails wait for the commit. The services' own statements join the transaction, so that a dry run uses
    // up no rate limit.
    const mails: Mail[] = [];
    const { mailer } = context.hub;
    const send = async (mail: Mail) => ({ ok: true as const, response: `${mails.push(mail)}` });
    const inTransaction = (inner: TeamContext): TeamContext => ({
      ...inner,
      hub: { ...inner.hub, db: inner.db.unscoped as typeof inner.hub.db, mailer: mailer && { ...mailer, send } },
    });
    const changes = await tentatively(
      context,
      (inner) => applyDocument(inTransaction(inner), document, deletes),
      () => !dryRun,
    );
    if (dryRun) return { changes: changes.map(({ url, secret, ...change }) => change), warnings: [] };

    const warnings: string[] = [];
    for (const mail of mails) {
      const sent = await mailer!.send(mail);
      if (!sent.ok)
        warnings.push(`The confirmation mail to ${mail.to} was not sent. ${sent.error} Send it again from its page.`);
    }
    return { changes, warnings };
  },
});
