import type { Sql } from "postgres";
import { AppError, messageOf } from "@/lib/base/errors";
import { errorCode } from "@/lib/base/files";
import { detectPooler, REQUIRED_SETTINGS, withConnection } from "@/lib/db/connect";
import { parseDatabaseUrl } from "@/lib/db/database-url";
import { ownSchema } from "@/lib/db/migrate";

const OLDEST_MAJOR = 15;

export interface ServerFacts {
  major: number;
  encoding: string;
  /** The schema for Hookyard's tables. Null if the role's search path has none. */
  schema: string | null;
  /** The connection goes through a pooler such as PgBouncer. */
  pooled: boolean;
  /** The current values of `DateStyle` and of `REQUIRED_SETTINGS`. */
  settings: Record<string, string>;
}

const refuse = (problem: string) => new AppError("invalid_input", `DATABASE_URL points to ${problem}`);

export function checkServer({ major, encoding }: Pick<ServerFacts, "major" | "encoding">): void {
  if (major < OLDEST_MAJOR) throw refuse(`PostgreSQL ${major}, but Hookyard needs version ${OLDEST_MAJOR} or later.`);
  if (encoding !== "UTF8") {
    throw refuse(
      `a database with the encoding ${encoding}, but Hookyard needs UTF-8. Create one with ENCODING 'UTF8' TEMPLATE template0.`,
    );
  }
}

function checkSession({ schema, pooled, settings }: ServerFacts, wantedSchema: string | undefined): void {
  if (schema === null || (wantedSchema !== undefined && schema !== wantedSchema)) {
    throw refuse(
      `a database in which this role cannot use ${wantedSchema ? `the schema ${wantedSchema}` : "any schema"}. Create the schema for it, and run ALTER ROLE … SET search_path = ${wantedSchema ?? "…"}.`,
    );
  }
  if (!pooled) return;
  for (const [name, wanted] of Object.entries({ ...REQUIRED_SETTINGS, DateStyle: "ISO" })) {
    if (settings[name]?.startsWith(wanted)) continue;
    throw refuse(`a pooler, through which Hookyard cannot change ${name}. Run ALTER ROLE … SET ${name} = '${wanted}'.`);
  }
}

async function readFacts(url: string, sql: Sql): Promise<ServerFacts> {
  const pooled = await detectPooler(url, sql);
  const names = ["DateStyle", ...Object.keys(REQUIRED_SETTINGS)];
  const [facts] = await sql<[Omit<ServerFacts, "pooled">]>`
    select current_setting('server_version_num')::int / 10000 as major, current_setting('server_encoding') as encoding,
      ${ownSchema(sql)} as schema,
      (select json_object_agg(name, current_setting(name)) from unnest(${names}::text[]) name) as settings`;
  return { ...facts, pooled };
}

/** Explains a failure to connect. One that only a change of the URL can mend is `invalid_input`. */
function explainFailure(error: unknown): AppError {
  const message = messageOf(error).replace(/\.$/, "");
  const failure = (code: AppError["code"], advice = "") =>
    new AppError(code, `Cannot use the database at DATABASE_URL: ${message}.${advice}`);
  if (/unsupported startup parameter/.test(message)) {
    return failure(
      "invalid_input",
      " A pooler does not pass settings on: remove the option from the URL, and set it with ALTER ROLE … SET.",
    );
  }
  // PostgreSQL's codes for a setting that it does not know, a bad value, and a setting that cannot be changed.
  if (["42704", "22023", "55P02"].includes(errorCode(error) ?? "")) {
    return failure("invalid_input", " Remove or correct that option of the URL.");
  }
  if (/certificate|altnames/i.test(message)) {
    return failure(
      "invalid_input",
      " The server's certificate is verified because of sslmode, sslrootcert or channel_binding. Give its authority's file as sslrootcert.",
    );
  }
  return failure("unavailable");
}

/** Throws unless the PostgreSQL at DATABASE_URL can be reached, and is one that Hookyard can use. */
export async function checkExternal(url: string): Promise<ServerFacts> {
  const { schema } = parseDatabaseUrl(url);
  const facts = await withConnection(url, (sql) => readFacts(url, sql)).catch((error) => {
    throw explainFailure(error);
  });
  checkServer(facts);
  checkSession(facts, schema);
  return facts;
}
