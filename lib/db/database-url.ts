import { readFileSync } from "node:fs";
import type { ConnectionOptions } from "node:tls";
import type { Options } from "postgres";
import { AppError, messageOf } from "@/lib/base/errors";
import { quoted } from "./quoted";

// The driver would send every option that it does not know to the server as a setting, and cannot read an IPv6 host. So
// the URL is translated here, and the driver never sees it.

export type DriverOptions = Options<Record<string, never>>;

export interface DatabaseAddress {
  options: DriverOptions;
  /** The URL says that it leads to a connection pooler. */
  pooled: boolean;
  /** The schema that the URL names, as Prisma's URLs do. */
  schema?: string;
}

/** These tune another tool's own client or pool, or ask for something that is true anyway. */
const IGNORED = new Set([
  ...["connection_limit", "pool_timeout", "socket_timeout", "statement_cache_size", "max_connection_lifetime"],
  ...["max_idle_connection_lifetime", "supa", "workaround", "uselibpqcompat", "pool_max_conns", "pool_min_conns"],
  ...["connect_timeout", "keepalives", "keepalives_idle", "keepalives_interval", "keepalives_count"],
  ...["tcp_user_timeout", "fallback_application_name", "sslcompression", "client_encoding"],
  ...["max", "max_lifetime", "max_pipeline", "idle_timeout", "keep_alive"],
]);

/** Options that the driver lacks, each with the values that ask for nothing. */
const UNSUPPORTED: Record<string, string[]> = {
  gssencmode: ["disable", "prefer"],
  load_balance_hosts: ["disable"],
  replication: ["false", "off", "no", "0"],
  sslcertmode: ["allow"],
  sslsni: ["1"],
  ...Object.fromEntries(
    [
      ...["gsslib", "hostaddr", "krbsrvname", "passfile", "require_auth", "requirepeer", "service", "sslcrl"],
      ...["sslcrldir", "sslidentity", "ssl_max_protocol_version"],
    ].map((name) => [name, []]),
  ),
};

const SSL_MODES = ["disable", "allow", "prefer", "require", "verify-ca", "verify-full"];
/** How other drivers spell those. */
const SSL_MODE_ALIASES: Record<string, string> = {
  true: "verify-full",
  1: "verify-full",
  false: "disable",
  0: "disable",
  "no-verify": "require",
};

const refuse = (problem: string) => new AppError("invalid_input", `DATABASE_URL ${problem}.`);

/** Reads an option and removes it, so that what remains at the end are settings for the server. */
type Take = (name: string, allowed?: string[]) => string | undefined;

function readOptionFile(name: string, file: string | undefined): Buffer | undefined {
  try {
    return file === undefined ? undefined : readFileSync(/* turbopackIgnore: true */ file);
  } catch (error) {
    throw refuse(`has a ${name} that cannot be read (${messageOf(error)})`);
  }
}

function tlsOptions(take: Take, host: string): DriverOptions["ssl"] {
  const given = [take("sslmode"), take("ssl"), process.env.PGSSL].find(Boolean);
  const keyFile = take("sslkey");
  const certFile = take("sslcert");
  // In Prisma's URLs, `sslcert` without a key names the root certificate.
  const rootFile = take("sslrootcert") ?? (keyFile ? undefined : certFile);
  const passphrase = take("sslpassword");
  const minVersion = take("ssl_min_protocol_version", ["TLSv1.2", "TLSv1.3"]) as ConnectionOptions["minVersion"];
  const isStrict = take("sslaccept", ["strict", "accept_invalid_certs"]) === "strict";
  const bindsChannel = take("channel_binding", ["disable", "prefer", "require"]) === "require";

  let mode = given === undefined ? undefined : (SSL_MODE_ALIASES[given] ?? given);
  if (mode !== undefined && !SSL_MODES.includes(mode)) throw refuse(`must have an sslmode of ${SSL_MODES.join(", ")}`);
  if (mode === "disable" && bindsChannel)
    throw refuse("has channel_binding=require, which needs TLS, and sslmode=disable");
  if (mode === "disable") return false;
  // Channel binding protects against a man in the middle. The driver lacks it, and a verified certificate does the same.
  if (rootFile === "system" || isStrict || (bindsChannel && mode !== "verify-ca")) mode = "verify-full";
  if (!mode?.startsWith("verify") && rootFile) mode = "verify-ca";
  if (!mode?.startsWith("verify") && (keyFile || minVersion)) mode = "require";
  if (mode === undefined) return false;
  if (mode === "allow" || mode === "prefer") return "prefer";
  return {
    host,
    rejectUnauthorized: mode !== "require",
    ...(mode === "verify-ca" && { checkServerIdentity: () => undefined }),
    ca: readOptionFile("root certificate", rootFile === "system" ? undefined : rootFile),
    cert: readOptionFile("sslcert", keyFile && certFile),
    key: readOptionFile("sslkey", keyFile),
    passphrase,
    minVersion,
  } satisfies ConnectionOptions;
}

/** Translates a PostgreSQL URL, as libpq and other tools write it. Throws for an option that cannot be honoured. */
export function parseDatabaseUrl(databaseUrl: string): DatabaseAddress {
  const url = new URL(databaseUrl);
  // A plus sign is itself here, as in libpq, except between the words of `options`.
  const query = new Map(new URLSearchParams(url.search.replace(/(?<![?&]options=[^&]*)\+/g, "%2B")));
  const take: Take = (name, allowed) => {
    const value = query.get(name) || undefined;
    query.delete(name);
    if (value && allowed && !allowed.includes(value)) throw refuse(`must have a ${name} of ${allowed.join(", ")}`);
    return value;
  };

  const named = take("host") ?? decodeURIComponent(url.hostname).replace(/^\[(.*)\]$/, "$1");
  const hosts = (named || process.env.PGHOST || "localhost").split(",");
  const port = Number(take("port") ?? (url.port || process.env.PGPORT || 5432));
  const socketFolder = hosts[0]!.startsWith("/") ? hosts[0] : undefined;
  const ssl = tlsOptions(take, hosts[0]!);
  const schema = take("schema") ?? take("currentSchema");
  const pooled = [take("pgbouncer") === "true", take("prepare") === "false", take("pool_mode")].some(Boolean);
  const options = {
    host: hosts,
    port: hosts.map(() => port),
    path: socketFolder && `${socketFolder}/.s.PGSQL.${port}`,
    user: take("user") ?? decodeURIComponent(url.username),
    password: take("password") ?? decodeURIComponent(url.password),
    database: take("dbname") ?? decodeURIComponent(url.pathname.slice(1)),
    ssl: socketFolder ? false : ssl,
    sslnegotiation: take("sslnegotiation", ["postgres", "direct"]),
    target_session_attrs: take("target_session_attrs", ["any", "read-write", "primary"])?.replace("any", ""),
  };

  for (const [name, value] of query) {
    if (Object.hasOwn(UNSUPPORTED, name) && !UNSUPPORTED[name]!.includes(value)) {
      throw refuse(`has the option ${name}, which Hookyard cannot honour. Remove it`);
    }
    if (IGNORED.has(name) || Object.hasOwn(UNSUPPORTED, name)) query.delete(name);
  }
  // `public` is the default, and a pooler would refuse the setting.
  if (schema && schema !== "public") query.set("search_path", quoted(schema));
  const connection = { application_name: "hookyard", ...Object.fromEntries(query) };
  // The driver takes lists for `host` and `port`, although its types do not say so.
  return { options: { ...options, connection } as unknown as DriverOptions, pooled, schema };
}
