import { createHash } from "node:crypto";
import { remember } from "@/lib/base/bounded-map";
import { HOUR, MINUTE, SECOND } from "@/lib/base/clock";
import { parseJson, textAt } from "@/lib/base/json";
import { KIB } from "@/lib/base/limits";
import type { HeaderMap } from "@/lib/base/payload";
import { withTimeout } from "@/lib/base/timeout";
import type { OutboundResult, ResponseLimits } from "./exchange";

/** A client of OAuth 2's client credentials grant (RFC 6749, section 4.4). */
export interface OAuthClient {
  /** Tokens are never shared between owners, even if their credentials are the same. */
  ownerId: string;
  tokenUrl: string;
  clientId: string;
  clientSecret: string;
  scope?: string;
}

/** Posts a token request through the guarded client. */
export type PostForm = (
  request: { url: string; headers: HeaderMap; body: Buffer } & ResponseLimits,
) => Promise<OutboundResult>;

type TokenResult = { token: string } | { error: string };

interface Entry {
  token?: { value: string; renewAt: number };
  /** The request that is in progress, which all callers share. */
  fetching?: Promise<TokenResult>;
  /** True once the server has accepted the credentials in the body, after refusing them as Basic auth. */
  credentialsInBody: boolean;
}

const MAX_RESPONSE_BYTES = 64 * KIB;
/** Beyond this many clients, the one that was used longest ago must fetch its token again. */
const MAX_CLIENTS = 20_000;
/** The lifetime that is assumed for a token whose response gives none. */
const DEFAULT_LIFETIME_MS = HOUR;

const formEncode = (text: string) => new URLSearchParams({ v: text }).toString().slice("v=".length);

function tokenRequest({ tokenUrl, clientId, clientSecret, scope }: OAuthClient, credentialsInBody: boolean) {
  const form = new URLSearchParams({ grant_type: "client_credentials", ...(scope && { scope }) });
  const headers: HeaderMap = { "content-type": "application/x-www-form-urlencoded", accept: "application/json" };
  if (credentialsInBody) {
    form.set("client_id", clientId);
    form.set("client_secret", clientSecret);
  } else {
    headers.authorization = `Basic ${btoa(`${formEncode(clientId)}:${formEncode(clientSecret)}`)}`;
  }
  return { url: tokenUrl, headers, body: Buffer.from(form.toString()) };
}

/** Reads a token response. An error quotes only OAuth's own error code, since the rest may hold credentials. */
function readToken(response: OutboundResult): { token: string; lifetimeMs: number } | { error: string } {
  const failure = (cause: string) => ({ error: `No OAuth token could be fetched. ${cause}` });
  if ("error" in response) return failure(response.error);
  const json = parseJson(response.body.toString());
  if (response.statusCode >= 300) {
    const code = /^[a-z_]{1,40}$/.exec(textAt(json, "error") ?? "")?.[0];
    return failure(`The token URL responded with ${response.statusCode}${code ? ` (${code})` : ""}.`);
  }
  const token = textAt(json, "access_token") ?? "";
  if (!/^[!-~]+$/.test(token)) return failure("The token URL's response is not JSON with a valid access_token.");
  const seconds = Number(textAt(json, "expires_in") ?? NaN);
  return { token, lifetimeMs: seconds >= 0 ? seconds * SECOND : DEFAULT_LIFETIME_MS };
}

/** The access tokens of one process. They are kept in memory only. */
export class TokenCache {
  readonly #entries = new Map<string, Entry>();

  /**
   * Returns the client's token, and fetches one if it has none, if its token is about to expire, or if its token is
   * the one in `refused`. It never rejects.
   */
  async get(client: OAuthClient, post: PostForm, timeoutMs: number, refused?: string): Promise<TokenResult> {
    const entry = this.#entryOf(client);
    const { token } = entry;
    if (token && token.value !== refused && Date.now() < token.renewAt) return { token: token.value };
    entry.token = undefined;
    entry.fetching ??= this.#fetch(entry, client, post, timeoutMs).finally(() => (entry.fetching = undefined));
    return withTimeout(timeoutMs, entry.fetching, () => ({
      error: "No OAuth token could be fetched. Timed out: the token URL did not respond in time.",
    }));
  }

  #entryOf({ ownerId, tokenUrl, clientId, clientSecret, scope }: OAuthClient): Entry {
    const identity = JSON.stringify([ownerId, tokenUrl, clientId, clientSecret, scope]);
    const key = createHash("sha256").update(identity).digest("base64");
    const entry = this.#entries.get(key) ?? { credentialsInBody: false };
    remember(this.#entries, key, entry, MAX_CLIENTS);
    return entry;
  }

  async #fetch(entry: Entry, client: OAuthClient, post: PostForm, timeoutMs: number): Promise<TokenResult> {
    const limits = { timeoutMs, bodyWaitMs: timeoutMs, maxResponseBytes: MAX_RESPONSE_BYTES };
    const startedAt = Date.now();
    const response = await post({ ...tokenRequest(client, entry.credentialsInBody), ...limits });
    let result = readToken(response);
    // The standard requires servers to accept Basic auth, but many accept the credentials only in the body.
    if ("statusCode" in response && [400, 401, 403].includes(response.statusCode)) {
      const other = readToken(await post({ ...tokenRequest(client, !entry.credentialsInBody), ...limits }));
      if ("token" in other) {
        entry.credentialsInBody = !entry.credentialsInBody;
        result = other;
      }
    }
    if ("error" in result) return result;
    const margin = Math.min(MINUTE, result.lifetimeMs / 10);
    entry.token = { value: result.token, renewAt: startedAt + result.lifetimeMs - margin };
    return { token: result.token };
  }
}
