import { eq, getTableColumns, isNull, ne } from "drizzle-orm";
import { z } from "zod";
import { AppError } from "@/lib/base/errors";
import type { JsonObject } from "@/lib/base/json";
import { connections, destinations, routes } from "@/lib/db/schema";
import { optionsSchemaOf } from "@/lib/providers";
import { DEFAULT_RETRY_SCHEDULE } from "@/lib/rules/schedule";
import { openCredentials } from "../connections/credentials";
import { secretsOf } from "../connections/secrets";
import { CONNECTION_DEFAULTS } from "../connections/settings";
import type { TeamContext } from "../context";
import { openConfig } from "../destinations/config";
import { kindOf } from "../destinations/kinds";
import { selectRoutes } from "../routes/view";
import { service } from "../service";
import {
  type documentSchema,
  exportedFields,
  labelOf,
  SECTIONS,
  type ConfigDocument,
  type Section,
  type StoredEntry,
} from "./document";

/** Drops undefined values, so that entries can be compared as JSON. */
const asJson = (fields: object): JsonObject => JSON.parse(JSON.stringify(fields));

/** Returns the row's values of the fields that `defaults` names. */
const pick = (row: object, defaults: JsonObject) =>
  Object.fromEntries(Object.keys(defaults).map((name) => [name, (row as JsonObject)[name] ?? null]));

async function readConnections({ db, hub }: TeamContext, id?: string): Promise<StoredEntry[]> {
  const rows = await db
    .select(
      getTableColumns(connections),
      connections,
      isNull(connections.deletedAt),
      id ? eq(connections.id, id) : undefined,
    )
    .orderBy(connections.name);
  const secrets = await secretsOf(
    db,
    rows.map((row) => row.id),
  );
  const current = new Map(
    secrets
      .filter(({ expiresAt }) => expiresAt === null)
      .reverse()
      .map((row) => [row.connectionId, row]),
  );
  return rows.map((row) => {
    const secret = current.get(row.id);
    const credentials = openCredentials(hub.keyring, row.sealedCredentials);
    const options = optionsSchemaOf(row.provider);
    return {
      id: row.id,
      fields: asJson({
        name: row.name,
        provider: row.provider,
        secret: secret && hub.keyring.open(secret.sealedSecret),
        secretLabel: secret?.label ?? undefined,
        options: options.safeParse(row.options).data ?? row.options,
        credentials: row.sealedCredentials === null ? null : credentials,
        ...pick(row, CONNECTION_DEFAULTS),
      }),
      defaults: { ...CONNECTION_DEFAULTS, options: options.safeParse({}).data ?? {}, credentials: null },
      secretPaths: ["secret", "credentials.basic.password", "credentials.token.value"],
    };
  });
}

const DESTINATION_DEFAULTS = {
  retrySchedule: [...DEFAULT_RETRY_SCHEDULE],
  timeoutSeconds: destinations.timeoutSeconds.default as number,
  maxConcurrency: destinations.maxConcurrency.default as number,
  ordered: false,
  receivesAlerts: false,
};

const HTTP_DEFAULTS = { headers: null, auth: null, clientCertificate: null, method: "POST", appendPath: false };

/** A listener belongs to one person's terminal, so it and its route are no part of the configuration. */
const notListener = ne(destinations.type, "listener");

async function readDestinations({ db, hub }: TeamContext, id?: string): Promise<StoredEntry[]> {
  const live = [isNull(destinations.deletedAt), notListener, id ? eq(destinations.id, id) : undefined];
  const rows = await db.select(getTableColumns(destinations), destinations, ...live).orderBy(destinations.name);
  return rows.map((row) => {
    const kind = kindOf(row.type);
    const { fields, headers = {}, ...http } = openConfig(hub, row);
    const optionalFields = Object.fromEntries(
      kind.fields.filter(({ optional }) => optional).map(({ name }) => [name, null]),
    );
    const httpFields = { ...HTTP_DEFAULTS, ...asJson(http), headers: Object.keys(headers).length > 0 ? headers : null };
    return {
      id: row.id,
      fields: asJson({
        name: row.name,
        type: row.type,
        ...optionalFields,
        ...fields,
        ...(row.type === "http" && httpFields),
        ...pick(row, DESTINATION_DEFAULTS),
        rateLimit: row.rateCount === null ? null : { count: row.rateCount, seconds: row.rateSeconds },
      }),
      defaults: asJson({
        ...optionalFields,
        ...(row.type === "http" && { type: "http", ...HTTP_DEFAULTS }),
        ...DESTINATION_DEFAULTS,
        rateLimit: kind.rate ?? null,
      }),
      secretPaths: [
        ...kind.fields.filter(({ secret }) => secret).map(({ name }) => name),
        // A query often carries a token.
        ...(fields.url?.includes("?") ? ["url"] : []),
        ...["headers.*", "auth.password", "auth.token", "auth.clientSecret", "clientCertificate.key"],
      ],
    };
  });
}

const ROUTE_DEFAULTS = {
  eventTypes: null,
  filter: null,
  format: "raw",
  transform: null,
  orderKey: null,
  delaySeconds: 0,
  synchronous: false,
};

async function readRoutes({ db }: TeamContext, id?: string): Promise<StoredEntry[]> {
  const rows = await selectRoutes(db, notListener, id ? eq(routes.id, id) : undefined).orderBy(
    connections.name,
    destinations.name,
  );
  return rows.map((row) => ({
    id: row.id,
    fields: { connection: row.connectionName, destination: row.destinationName, ...pick(row, ROUTE_DEFAULTS) },
    defaults: ROUTE_DEFAULTS,
    secretPaths: [],
  }));
}

/** Each reads the team's entries of one section, or only the one with this id. */
export const READERS = { connections: readConnections, destinations: readDestinations, routes: readRoutes };

/** Returns a section's entries by their labels. Throws if a name does not identify one entry. */
export async function readSection(context: TeamContext, section: Section): Promise<Map<string, StoredEntry>> {
  const entries = new Map<string, StoredEntry>();
  for (const entry of await READERS[section](context)) {
    const label = labelOf(section, entry.fields);
    if (entries.has(label)) {
      throw new AppError(
        "conflict",
        `Two ${section} are named ${label}. Rename one, since a configuration goes by names.`,
      );
    }
    entries.set(label, entry);
  }
  return entries;
}

export const exportConfig = service({
  role: "admin",
  changesNoSettings: true,
  input: z.strictObject({}),
  async run(context): Promise<z.output<typeof documentSchema>> {
    const document: ConfigDocument = { connections: [], destinations: [], routes: [] };
    for (const section of SECTIONS)
      document[section] = [...(await readSection(context, section)).values()].map(exportedFields);
    return document;
  },
});
