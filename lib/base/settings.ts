import path from "node:path";
import ipaddr from "ipaddr.js";
import { z } from "zod";
import { AppError } from "./errors";

export type Environment = Record<string, string | undefined>;

const wholeNumber = (min: number, max: number) => {
  const error = `must be a whole number from ${min} to ${max}`;
  return z.string().regex(/^\d+$/, error).transform(Number).pipe(z.number().min(min, error).max(max, error));
};

const url = (protocol: RegExp, example: string) => z.url({ protocol, error: `must be a URL such as ${example}` });

/**
 * Whether part of a password would be read as the host, port, path or query, from where an error might print it. That
 * happens when it has a `/`, `?` or `#` that is not percent-encoded.
 */
function hasUnescapedPassword(text: string): boolean {
  const [, authority = "", path = "", query = ""] = /^\w+:\/\/([^/?#]*)([^?]*)(.*)$/s.exec(text) ?? [];
  const queryEndsPassword = query.includes("@") && (path === "" || /^\?[^=]*@|@[^&=]*[/?]/.test(query));
  if (authority.includes(":") && (path.includes("@") || queryEndsPassword)) return true;
  try {
    decodeURIComponent(authority);
    return false;
  } catch {
    return true;
  }
}

const urlWithPassword = (protocol: RegExp, example: string) =>
  z
    .string()
    .refine(
      (text) => !hasUnescapedPassword(text),
      "must have its password percent-encoded: write # as %23, / as %2F, ? as %3F, @ as %40 and % as %25",
    )
    .pipe(url(protocol, example));

const key = z.string().min(32, "must have at least 32 characters; `openssl rand -base64 32` makes one");

const list = z.string().transform((text) => text.split(",").flatMap((item) => item.trim() || []));

const cidrs = list
  .pipe(
    z.array(
      z.string().refine((item) => ipaddr.IPv4.isValidCIDRFourPartDecimal(item) || ipaddr.IPv6.isValidCIDR(item), {
        error: ({ input }) => `must list CIDR ranges such as 10.0.0.0/8, and ${JSON.stringify(input)} is not one`,
      }),
    ),
  )
  .default([]);

/** The jobs that a process can be given. They have nothing to do with the roles of a team's members. */
export const PROCESS_ROLES = ["receive", "deliver", "web", "background"] as const;

const ROLES_ERROR = "must list some of receive, deliver, web and background, separated by commas, or be all";
const processRoles = list
  .transform((names) => names.flatMap((name): readonly string[] => (name === "all" ? PROCESS_ROLES : [name])))
  .pipe(z.array(z.enum(PROCESS_ROLES, ROLES_ERROR)).min(1, ROLES_ERROR))
  .default([...PROCESS_ROLES]);

const schema = z.object({
  ROLES: processRoles,
  PORT: wholeNumber(1, 65535).default(3000),
  HOST: z.string().default("127.0.0.1"),
  APP_URL: url(/^https?$/, "https://hooks.example.com")
    .refine((text) => /^https?:\/\/[^/?#@]+\/?$/i.test(text), "must have no path, query or credentials")
    .optional(),
  RECEIVE_URL: url(/^https?$/, "https://hooks.example.com")
    .refine(
      (text) => /^https?:\/\/[^/?#@]+(\/[\w.~/-]*)?$/i.test(text),
      "must have no query or credentials, and only a plain path",
    )
    .refine((text) => !/[^/]\/in\/?$/.test(text), "must not end in /in, which Hookyard adds")
    .optional(),
  DATA_DIR: z.string().default(".data"),
  SPOOL_DIR: z.string().optional(),
  SPOOL_MB: wholeNumber(0, 1e6).default(1024),
  DATABASE_URL: urlWithPassword(/^postgres(ql)?$/, "postgres://user:password@host/hookyard").optional(),
  ENCRYPTION_KEY: key.optional(),
  PREVIOUS_ENCRYPTION_KEYS: list.default([]),
  AUTH_SECRET: key.optional(),
  ALLOW_PRIVATE_DESTINATIONS: cidrs,
  OUTBOUND_PROXY: urlWithPassword(/^https?$/, "http://user:password@proxy.example.com:3128").optional(),
  TRUSTED_PROXIES: cidrs,
  SMTP_URL: urlWithPassword(/^smtps?$/, "smtps://user:password@mail.example.com").optional(),
  MAIL_FROM: z.string().optional(),
  SIGN_UP: z.enum(["open", "closed"], "must be open or closed").default("open"),
  AUTH_GITHUB_ID: z.string().optional(),
  AUTH_GITHUB_SECRET: z.string().optional(),
  AUTH_GOOGLE_ID: z.string().optional(),
  AUTH_GOOGLE_SECRET: z.string().optional(),
  AUTH_OIDC_ISSUER: url(/^https?$/, "https://login.example.com").optional(),
  AUTH_OIDC_ID: z.string().optional(),
  AUTH_OIDC_SECRET: z.string().optional(),
  AUTH_OIDC_ONLY: z.stringbool("must be true or false").default(false),
  AUTH_OIDC_TRUST_EMAIL: z.stringbool("must be true or false").default(false),
  METRICS_TOKEN: z.string().min(16, "must have at least 16 characters").optional(),
  TEAM_QUOTA_MB: wholeNumber(1, 1e9).default(20_480),
  LOG_LEVEL: z
    .enum(["debug", "info", "warn", "error", "silent"], "must be debug, info, warn, error or silent")
    .default("info"),
  INNGEST_EVENT_KEY: z.string().optional(),
  INNGEST_DEV: z.string().optional(),
  INNGEST_SIGNING_KEY: z.string().optional(),
  INNGEST_SERVE_ORIGIN: url(/^https?$/, "http://hookyard:3000").optional(),
});

export const SETTING_NAMES = Object.keys(schema.shape);

/**
 * The validated environment variables. `DATABASE_URL` is absent when the embedded database is used, and a key is absent
 * when the hub generates it.
 */
export type Settings = Omit<z.output<typeof schema>, "APP_URL" | "RECEIVE_URL"> & {
  /** The hub's public URL, without a trailing slash. */
  APP_URL: string;
  /** The public URL under which `/in/` is served, without a trailing slash. */
  RECEIVE_URL: string;
  engine: "embedded" | "inngest";
  /** The absolute path of the spool. Null if it is off. */
  spoolDir: string | null;
};

function defaultAppUrl(host: string, port: number): string {
  if (host === "0.0.0.0" || host === "::") return `http://localhost:${port}`;
  return `http://${host.includes(":") ? `[${host}]` : host}:${port}`;
}

/** With an outside database the spool is on only where SPOOL_DIR is set, because the host's disk may not last. */
function spoolDirOf({ SPOOL_DIR, SPOOL_MB, DATABASE_URL, DATA_DIR }: z.output<typeof schema>): string | null {
  if (SPOOL_MB === 0) return null;
  if (SPOOL_DIR) return path.resolve(SPOOL_DIR);
  return DATABASE_URL ? null : path.resolve(DATA_DIR, "spool");
}

/** Validates the environment, and throws a one-line error that names the first invalid setting. Empty means unset. */
export function readSettings(env: Environment): Settings {
  const given = SETTING_NAMES.map((name) => [name, env[name]?.trim() || undefined]);
  const parsed = schema.safeParse(Object.fromEntries(given));
  if (!parsed.success) {
    const [issue] = parsed.error.issues;
    throw new AppError("invalid_input", `${String(issue?.path[0])} ${issue?.message}.`);
  }
  const settings = parsed.data;
  for (const name of ["ENCRYPTION_KEY", "AUTH_SECRET"] as const) {
    if (settings.DATABASE_URL && !settings[name]) {
      throw new AppError(
        "invalid_input",
        `${name} is required with DATABASE_URL; \`openssl rand -base64 32\` makes one.`,
      );
    }
  }
  const singleSignOn = ["AUTH_OIDC_ISSUER", "AUTH_OIDC_ID", "AUTH_OIDC_SECRET"] as const;
  const missing = singleSignOn.find((name) => !settings[name]);
  if (missing && (settings.AUTH_OIDC_ONLY || singleSignOn.some((name) => settings[name]))) {
    throw new AppError("invalid_input", `${missing} is required for single sign-on.`);
  }
  const inngestDev = settings.INNGEST_DEV !== undefined && !/^(0|false)$/i.test(settings.INNGEST_DEV);
  const appUrl = (settings.APP_URL ?? defaultAppUrl(settings.HOST, settings.PORT)).replace(/\/$/, "");
  return {
    ...settings,
    APP_URL: appUrl,
    RECEIVE_URL: settings.RECEIVE_URL?.replace(/\/+$/, "") ?? appUrl,
    DATA_DIR: path.resolve(settings.DATA_DIR),
    spoolDir: spoolDirOf(settings),
    engine: settings.INNGEST_EVENT_KEY || inngestDev ? "inngest" : "embedded",
  };
}
