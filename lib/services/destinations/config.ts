import { z } from "zod";
import { invalid } from "@/lib/base/errors";
import type { Fields } from "@/lib/channels";
import type { DestinationConfig } from "@/lib/db/schema";
import type { Hub } from "../context";
import { parseInput } from "../input";
import { httpFields, KIND_FIELD_NAMES, type ConfigInput } from "./fields";
import { resolveHeaders } from "./headers";
import type { Kind } from "./kinds";

export const sealConfig = ({ keyring }: Pick<Hub, "keyring">, config: DestinationConfig): string =>
  keyring.seal(JSON.stringify(config));

export const openConfig = ({ keyring }: Pick<Hub, "keyring">, row: { sealedConfig: string }): DestinationConfig =>
  JSON.parse(keyring.open(row.sealedConfig));

function nextFields(kind: Kind, input: ConfigInput, saved: Fields = {}): Fields {
  const ownNames = kind.fields.map(({ name }) => name);
  const httpOnly = kind.type === "http" ? [] : Object.keys(httpFields);
  const unknownField = [...KIND_FIELD_NAMES, ...httpOnly].find(
    (name) => input[name] != null && !ownNames.includes(name),
  );
  if (unknownField)
    throw invalid(unknownField, `${unknownField} is not a field of a destination of type ${kind.type}.`);
  const fields: Fields = {};
  for (const { name, optional, schema } of kind.fields) {
    const given = input[name] === undefined ? saved[name] : input[name];
    if (given == null && optional) continue;
    if (given == null) throw invalid(name, `${name} is required.`);
    Object.assign(fields, parseInput(z.object({ [name]: schema }), { [name]: given }));
  }
  return fields;
}

function urlIn(kind: Kind, { fields }: DestinationConfig): URL | undefined {
  const url = kind.urlOf(fields);
  return url === undefined ? undefined : new URL(url);
}

/** Returns the name of the field that sets the host, for use in error messages. */
const hostField = (kind: Kind): string =>
  kind.hostField ?? (kind.fields.some(({ name }) => name === "url") ? "url" : "baseUrl");

/** Applies one optional field of a patch, in which null removes the saved value. */
const patched = <T>(given: T | null | undefined, saved: T | undefined): T | undefined =>
  given === undefined ? saved : (given ?? undefined);

/** Applies the input to the saved config, if there is one, and validates the result against the destination's type. */
export function nextConfig(kind: Kind, input: ConfigInput, saved?: DestinationConfig): DestinationConfig {
  const fields = nextFields(kind, input, saved?.fields);
  const url = urlIn(kind, { fields });
  if (url?.username || url?.password) {
    const advice = kind.type === "http" ? " Put them in auth, where they are encrypted and never shown." : "";
    throw invalid(hostField(kind), `${hostField(kind)} must not contain a username or password.${advice}`);
  }
  const headers = input.headers === undefined ? saved?.headers : resolveHeaders(input.headers ?? {}, saved?.headers);
  const auth = patched(input.auth, saved?.auth);
  if (auth && headers?.authorization !== undefined) {
    throw invalid("auth", "auth and a header named authorization cannot both be set. Remove one of them.");
  }
  const clientCertificate = patched(input.clientCertificate, saved?.clientCertificate);
  if (clientCertificate && url?.protocol !== "https:") {
    throw invalid("clientCertificate", "clientCertificate needs a url that starts with https://.");
  }
  const method = patched(input.method, saved?.method);
  return { fields, headers, auth, clientCertificate, method, appendPath: patched(input.appendPath, saved?.appendPath) };
}

/** Whether saved credentials would go to another scheme, host or port. */
export function movesCredentials(kind: Kind, saved: DestinationConfig, next: DestinationConfig): boolean {
  const hasCredentials =
    saved.auth ||
    saved.clientCertificate ||
    Object.keys(saved.headers ?? {}).length > 0 ||
    kind.fields.some(({ secret }) => secret);
  const [before, after] = [urlIn(kind, saved), urlIn(kind, next)];
  // `origin` cannot be compared, because it is "null" for every AMQP URL.
  return Boolean(hasCredentials) && (before?.protocol !== after?.protocol || before?.host !== after?.host);
}

/** Returns every URL that the destination connects to, by the name of its field. */
const urlsOf = (kind: Kind, { fields, auth }: DestinationConfig): Record<string, string | undefined> => ({
  [hostField(kind)]: kind.urlOf(fields),
  "auth.tokenUrl": auth?.type === "oauth2" ? auth.tokenUrl : undefined,
});

/**
 * Refuses a URL that the SSRF guard would block, so that the user finds out when saving it and not at the first attempt.
 * A URL that is the same as in `saved` is not checked again.
 */
export async function refusePrivateUrls(
  hub: Pick<Hub, "outbound">,
  kind: Kind,
  config: DestinationConfig,
  saved?: DestinationConfig,
): Promise<void> {
  const savedUrls = saved && urlsOf(kind, saved);
  for (const [field, url] of Object.entries(urlsOf(kind, config))) {
    const problem = url === undefined || url === savedUrls?.[field] ? undefined : await hub.outbound.check(url);
    if (problem) throw invalid(field, `${field}: ${problem}`);
  }
}
