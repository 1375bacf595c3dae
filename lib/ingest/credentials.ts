import { escape, unescape } from "node:querystring";
import type { HeaderMap } from "@/lib/base/payload";
import { sameSecret } from "@/lib/crypto/tokens";
import type { Credentials } from "@/lib/db/schema";
import { basicPair } from "@/lib/providers/headers";
import type { LoadedConnection } from "./connection";
import { queryOf, type ReceivedRequest } from "./request";

export const MASK = "[hidden]";

const ALWAYS_HIDDEN = new Set([
  "x-forwarded-authorization",
  "x-original-authorization",
  "authorization",
  "proxy-authorization",
  "cookie",
  "cookie2",
  "set-cookie",
]);
/**
 * A query parameter with this name is always masked, even if the connection does not require it, because people often
 * give the vendor its URL before they configure the token here.
 */
const USUAL_QUERY_NAME = "token";

function queryPairs(rest: string): { name: string; rawName: string; rawValue: string; pair: string }[] {
  return queryOf(rest)
    .split("&")
    .map((pair) => {
      const [rawName = ""] = pair.split("=", 1);
      return { name: unescape(rawName.replaceAll("+", " ")), rawName, rawValue: pair.slice(rawName.length + 1), pair };
    });
}

function hasBasic({ username, password }: NonNullable<Credentials["basic"]>, headers: HeaderMap): boolean {
  return sameSecret(basicPair(headers.authorization), `${username}:${password}`);
}

function hasToken(token: NonNullable<Credentials["token"]>, { headers, rest }: ReceivedRequest): boolean {
  if (token.in === "header") {
    const name = token.name.toLowerCase();
    const given = Buffer.from(Object.hasOwn(headers, name) ? headers[name]! : "", "latin1").toString();
    return sameSecret(given, token.value) || sameSecret(given.replace(/^Bearer +/i, ""), token.value);
  }
  const given = queryPairs(rest).find(({ name }) => name === token.name)?.rawValue ?? "";
  // Both readings of "+" are tried: it is literal in a token pasted into a URL, and a space in one that was
  // URL-encoded.
  return sameSecret(unescape(given), token.value) || sameSecret(unescape(given.replaceAll("+", " ")), token.value);
}

/** Whether the URL has a query parameter other than a token. */
export function hasQueryBeyondToken(credentials: Credentials | null, rest: string): boolean {
  const tokenName = credentials?.token?.in === "query" ? credentials.token.name : undefined;
  return queryPairs(rest).some(({ name, pair }) => pair !== "" && name !== tokenName && name !== USUAL_QUERY_NAME);
}

export function credentialsPass({ basic, token }: Credentials, request: ReceivedRequest): boolean {
  return (!basic || hasBasic(basic, request.headers)) && (!token || hasToken(token, request));
}

export interface RedactedRequest {
  path: string;
  headers: HeaderMap;
  /** The names of the headers that were left out. */
  hiddenHeaders: string[];
}

function maskQuery(rest: string, tokenName: string | undefined): string {
  if (!rest.includes("?")) return rest;
  const pairs = queryPairs(rest).map(({ name, rawName, pair }) =>
    name === tokenName || name === USUAL_QUERY_NAME ? `${rawName}=${MASK}` : pair,
  );
  return rest.slice(0, rest.indexOf("?") + 1) + pairs.join("&");
}

/** A shorter credential is not looked for in other text, where it would match by chance. */
const MIN_SEARCHED_LENGTH = 8;

type RedactingConnection = Pick<LoadedConnection, "token" | "credentials" | "hiddenHeaders">;

/** Returns the connection's URL token and credentials, in each form in which a proxy may copy them into a header. */
function secretTexts({ token: urlToken, credentials }: RedactingConnection): string[] {
  if (!credentials) return [urlToken];
  const { basic, token } = credentials;
  const texts = [urlToken];
  if (basic) texts.push(Buffer.from(`${basic.username}:${basic.password}`).toString("base64"));
  if (token) texts.push(Buffer.from(token.value).toString("latin1"), escape(token.value.toWellFormed()));
  return texts.filter((text) => text.length >= MIN_SEARCHED_LENGTH);
}

/**
 * Returns the path and headers of a request with all credentials removed or masked. Only this form may be stored
 * unencrypted, displayed or forwarded.
 */
export function withoutCredentials(
  connection: RedactingConnection,
  request: Pick<ReceivedRequest, "rest" | "headers">,
): RedactedRequest {
  const token = connection.credentials?.token;
  const tokenHeader = token?.in === "header" ? token.name.toLowerCase() : undefined;
  const tokenQuery = token?.in === "query" ? token.name : undefined;
  const secrets = secretTexts(connection);
  const mask = (text: string) =>
    secrets.reduce((masked, secret) => masked.replaceAll(secret, MASK), maskQuery(text, tokenQuery));
  const redacted: RedactedRequest = { path: request.rest && mask(request.rest), headers: {}, hiddenHeaders: [] };
  for (const name of Object.keys(request.headers)) {
    const value = request.headers[name]!;
    if (ALWAYS_HIDDEN.has(name) || name === tokenHeader || connection.hiddenHeaders.includes(name)) {
      redacted.hiddenHeaders.push(name);
    } else {
      // Proxies and some vendors copy the URL, with its query, or the credentials into headers of their own.
      redacted.headers[name] = secrets.some((secret) => value.includes(secret)) ? mask(value) : value;
    }
  }
  return redacted;
}
