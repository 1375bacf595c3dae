import { z } from "zod";
import { invalid } from "@/lib/base/errors";
import type { Fields } from "@/lib/channels";
import type { DestinationConfig } from "@/lib/db/schema";
import type { Hub } from "../context";
import { parseInput } from "../input";
import { KIND_FIELD_NAMES, type ConfigInput } from "./fields";
import { resolveHeaders } from "./headers";
import type { Kind } from "./kinds";

export const sealConfig = ({ keyring }: Pick<Hub, "keyring">, config: DestinationConfig): string =>
  keyring.seal(JSON.stringify(config));

export const openConfig = ({ keyring }: Pick<Hub, "keyring">, row: { sealedConfig: string }): DestinationConfig =>
  JSON.parse(keyring.open(row.sealedConfig));

function nextFields(kind: Kind, input: ConfigInput, saved: Fields = {}): Fields {
  const ownNames = kind.fields.map(({ name }) => name);
  const httpOnly = kind.type === "http" ? [] : ["headers", "auth"];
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
const hostField = (kind: Kind): string => (kind.fields.some(({ name }) => name === "url") ? "url" : "baseUrl");

/** Applies the input to the saved config, if there is one, and validates the result against the destination's type. */
export function nextConfig(kind: Kind, input: ConfigInput, saved?: DestinationConfig): DestinationConfig {
  const fields = nextFields(kind, input, saved?.fields);
  const url = urlIn(kind, { fields });
  if (url?.username || url?.password) {
    const advice = kind.type === "http" ? " Put them in auth, where they are encrypted and never shown." : "";
    throw invalid(hostField(kind), `${hostField(kind)} must not contain a username or password.${advice}`);
  }
  const headers = input.headers === undefined ? saved?.headers : resolveHeaders(input.headers ?? {}, saved?.headers);
  const auth = input.auth === undefined ? saved?.auth : (input.auth ?? undefined);
  if (auth && headers?.authorization !== undefined) {
    throw invalid("auth", "auth and a header named authorization cannot both be set. Remove one of them.");
  }
  return { fields, headers, auth };
}

/** Whether saved credentials would go to another scheme, host or port. */
export function movesCredentials(kind: Kind, saved: DestinationConfig, next: DestinationConfig): boolean {
  const hasCredentials =
    saved.auth || Object.keys(saved.headers ?? {}).length > 0 || kind.fields.some(({ secret }) => secret);
  return Boolean(hasCredentials) && urlIn(kind, saved)?.origin !== urlIn(kind, next)?.origin;
}

/** Refuses a URL that the SSRF guard would block, so that the user finds out when saving it and not at the first attempt. */
export async function refusePrivateUrl(hub: Pick<Hub, "outbound">, kind: Kind, { fields }: DestinationConfig) {
  const url = kind.urlOf(fields);
  const problem = url === undefined ? undefined : await hub.outbound.check(url);
  if (problem) throw invalid(hostField(kind), `${hostField(kind)}: ${problem}`);
}
