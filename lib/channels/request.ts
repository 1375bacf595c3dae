import { z } from "zod";
import { parseJson, valueAt } from "@/lib/base/json";
import type { Channel, Field, Fields, RenderedPost } from "./types";

const MAX_URL_LENGTH = 2000;

/** Accepts any host, so that a gateway or a compatible service can be used. The outbound client guards against SSRF. */
const httpUrl = (what: string) =>
  z
    .url({ protocol: /^https?$/, error: `${what} must be a full address that starts with https:// or http://.` })
    .max(MAX_URL_LENGTH, `${what} can have at most ${MAX_URL_LENGTH} characters.`)
    .regex(/^[!-~]*$/, `${what} can contain only ASCII characters, and no spaces.`);

/** Returns the parts of a channel that are common to all services whose only setting is a secret webhook URL. */
export function byWebhookUrl(
  hint: string,
): Pick<Channel, "fields" | "describeTarget"> & { urlOf(fields: Fields): string } {
  return {
    fields: [
      { name: "url", label: "Webhook URL", hint, secret: true, optional: false, schema: httpUrl("The webhook URL") },
    ],
    describeTarget: ({ url = "" }) => `${new URL(url).host}/…`,
    urlOf: ({ url = "" }) => url,
  };
}

export const plainUrl = (what: string) =>
  httpUrl(what).regex(/^[^?#@]*$/, `${what} cannot have a query or credentials.`);

export const matching = (pattern: RegExp, error: string) => z.string(error).regex(pattern, error);

export const baseUrlField = (hint: string): Field => ({
  name: "baseUrl",
  label: "Base URL",
  hint,
  secret: false,
  optional: true,
  schema: plainUrl("The base URL"),
});

export const underBase = (baseUrl: string, path: string): string => baseUrl.replace(/\/$/, "") + path;

export function postJson(url: string, body: object, masked: object = body): RenderedPost {
  const headers = { "content-type": "application/json; charset=utf-8" };
  return { kind: "http", url, headers, body: Buffer.from(JSON.stringify(body)), historyBody: JSON.stringify(masked) };
}

/** Builds a `retryAfterSeconds` that reads the wait from `path` in the JSON body of a 429 response. */
export const waitInBody =
  (path: string): Channel["retryAfterSeconds"] =>
  ({ statusCode, body }) => {
    const seconds = statusCode === 429 ? valueAt(parseJson(body.toString()), path) : undefined;
    return typeof seconds === "number" && seconds >= 0 ? seconds : undefined;
  };
