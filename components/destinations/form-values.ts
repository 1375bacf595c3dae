import type { z } from "zod";
import type { createDestination } from "@/lib/services/destinations/create";
import type { Kind } from "@/lib/services/destinations/kinds";

export type DestinationInput = z.input<(typeof createDestination)["input"]>;

/** A destination type without its functions and schemas, so that it can be passed to a client component. */
export type KindInfo = Pick<Kind, "type" | "name" | "steps" | "rate"> & {
  fields: Omit<Kind["fields"][number], "schema">[];
};

export const kindInfo = ({ type, name, steps, rate, fields }: Kind): KindInfo => ({
  type,
  name,
  steps,
  rate,
  fields: fields.map(({ schema: _schema, ...field }) => field),
});

export const AUTH_NAMES = { basic: "Basic auth", bearer: "Bearer token", oauth2: "OAuth 2" };

export const methodInWords = (method: string) => (method === "original" ? "The same as the vendor's" : method);

/** Converts numeric text to a number. Other text is passed on, so that the service rejects it and names the field. */
const numeric = (text: string) => (/^-?\d+(\.\d+)?$/.test(text) ? Number(text) : text);

const texts = (data: FormData, name: string) => data.getAll(name).map((value) => String(value).trim());

const textOf = (data: FormData, name: string) => texts(data, name).at(-1) ?? "";

/** Reads the custom headers. A saved header whose value is left empty is sent as `true`, which keeps the saved value. */
function headersOf(data: FormData) {
  const values = texts(data, "headerValue");
  const saved = texts(data, "headerSaved");
  const rows = texts(data, "headerName").map(
    (name, row) => [name, values[row] || saved[row] === "true" || ""] as const,
  );
  return Object.fromEntries(rows.filter(([name, value]) => name || value));
}

/**
 * Returns a header name that was entered twice. The service cannot detect this, because it receives the headers as an
 * object, which holds each name once.
 */
export function duplicateHeaderName(data: FormData): string | undefined {
  return texts(data, "headerName").find((name, row, names) => name !== "" && names.indexOf(name) < row);
}

function authOf(data: FormData) {
  const type = textOf(data, "auth");
  if (type === "saved") return undefined;
  if (type === "bearer") return { type, token: textOf(data, "auth.token") };
  if (type === "oauth2") {
    return {
      type,
      tokenUrl: textOf(data, "auth.tokenUrl"),
      clientId: textOf(data, "auth.clientId"),
      clientSecret: textOf(data, "auth.clientSecret"),
      scope: textOf(data, "auth.scope") || undefined,
    };
  }
  if (type !== "basic") return null;
  return { type, username: textOf(data, "auth.username"), password: String(data.get("auth.password")) };
}

function certificateOf(data: FormData) {
  const choice = textOf(data, "clientCertificate");
  if (choice === "saved") return undefined;
  if (choice !== "new") return null;
  return { cert: textOf(data, "clientCertificate.cert"), key: textOf(data, "clientCertificate.key") };
}

const httpInput = (data: FormData) => ({
  headers: headersOf(data),
  auth: authOf(data),
  clientCertificate: certificateOf(data),
  method: textOf(data, "method") || null,
  appendPath: textOf(data, "appendPath") === "true",
});

function scheduleOf(data: FormData) {
  const preset = textOf(data, "retryPreset");
  return preset === "custom"
    ? textOf(data, "retrySchedule")
        .split(/[\s,]+/)
        .filter(Boolean)
        .map(numeric)
    : preset;
}

/** Converts the form to the service's input. An empty secret field is omitted, which keeps the saved value. */
export function destinationInput(data: FormData, kind: KindInfo): DestinationInput {
  const fields = kind.fields.map(({ name, secret }) => [name, textOf(data, name) || (secret ? undefined : null)]);
  const count = textOf(data, "rateLimit.count");
  return {
    name: textOf(data, "name"),
    type: kind.type,
    ...Object.fromEntries(fields.filter(([, value]) => value !== undefined)),
    ...(kind.type === "http" && httpInput(data)),
    retrySchedule: scheduleOf(data),
    timeoutSeconds: numeric(textOf(data, "timeoutSeconds")),
    maxConcurrency: numeric(textOf(data, "maxConcurrency")),
    rateLimit: count === "" ? null : { count: numeric(count), seconds: numeric(textOf(data, "rateLimit.seconds")) },
    ordered: textOf(data, "ordered") === "true",
    receivesAlerts: textOf(data, "receivesAlerts") === "true",
  };
}
