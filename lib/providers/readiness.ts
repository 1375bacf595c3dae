import type { JsonObject } from "@/lib/base/json";
import { findProvider } from ".";
import type { Provider } from "./definition";

interface ConnectionFacts {
  provider: string;
  options: JsonObject;
  hasCredentials: boolean;
}

/** Returns what the provider requires beyond a signature, if the connection does not have it. */
export function unmetRequirement({ provider, options, hasCredentials }: ConnectionFacts): Provider["requires"] {
  const requires = findProvider(provider)?.requires;
  if (!requires || (requires.credentials && hasCredentials)) return undefined;
  const value = requires.option === undefined ? undefined : options[requires.option];
  return typeof value === "string" && /[^\s,]/.test(value) ? undefined : requires;
}

/** Whether a connection has all that it needs to accept requests. Until it does, they are held. */
export function isReady(connection: ConnectionFacts & { unsigned: boolean; hasSecret: boolean }): boolean {
  const provider = findProvider(connection.provider);
  if (connection.unsigned) return true;
  if (connection.hasSecret || provider?.scheme.needsNoSecret) return !unmetRequirement(connection);
  return connection.hasCredentials && (provider?.acceptsCredentialsAlone ?? false);
}
