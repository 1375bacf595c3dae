import { z } from "zod";
import { invalid, notFound } from "@/lib/base/errors";
import type { JsonObject } from "@/lib/base/json";
import { safeLabel } from "@/lib/base/text";
import { keysAt, loadConnection } from "@/lib/ingest/connection";
import { restoreRequest } from "@/lib/ingest/rejection-row";
import { verifySignature } from "@/lib/ingest/verify";
import { configureProvider, type Key, type SignatureResult } from "@/lib/providers";
import type { TeamContext } from "../context";
import { idInput } from "../input";
import { redactStoredRequest } from "../rejections/read";
import { findStoredRequest } from "../rejections/select";
import { service } from "../service";
import { optionsInput, secretInput } from "./input";
import { pastedInput, pastedVariants } from "./pasted-request";
import { checkOptions, checkSecret, schemeOf } from "./provider-rules";
import { findConnection } from "./read";

export const trialView = z.object({
  verifies: z.boolean(),
  message: z.string().describe("The result in words. Backticks mark code. It never contains the expected signature."),
  type: z.string().describe("The type that the event would get."),
});

export type TrialView = z.output<typeof trialView>;

const input = z.strictObject({
  options: optionsInput.describe("The scheme to try: a `custom` connection's `options`."),
  secret: secretInput.optional().describe("If omitted, the connection's saved secrets are tried."),
  connectionId: idInput.optional().describe("The connection whose saved secrets are tried on a pasted request."),
  rejectionId: idInput
    .optional()
    .describe("The id of a rejection or held request. It is verified as of the time it arrived."),
  request: pastedInput
    .optional()
    .describe("A pasted request, in place of `rejectionId`. Its timestamp is not checked."),
});

async function requestToTry({ hub, db }: TeamContext, { rejectionId, request, connectionId }: z.output<typeof input>) {
  if (request && rejectionId === undefined) {
    if (connectionId !== undefined) await findConnection(db, connectionId);
    return {
      variants: pastedVariants(request, hub.clock()),
      headers: request.headers,
      toleranceSeconds: 0,
      connectionId,
    };
  }
  if (request || rejectionId === undefined) throw invalid("request", "Give either request or rejectionId.");
  const stored = await findStoredRequest(db, rejectionId);
  const connection = await findConnection(db, stored.connectionId);
  // The event type is read from the redacted headers. Otherwise a caller could reveal a credential by naming its header
  // as the type header.
  const { headers } = redactStoredRequest(hub, connection, stored);
  const { toleranceSeconds } = connection;
  return { variants: [restoreRequest(hub, stored)], headers, toleranceSeconds, connectionId: connection.id };
}

export async function savedKeys({ hub }: TeamContext, connectionId: string | undefined, at: Date): Promise<Key[]> {
  const connection = connectionId === undefined ? undefined : await loadConnection(hub, connectionId);
  if (connectionId !== undefined && !connection) throw notFound("connection");
  const keys = connection ? keysAt(connection, at) : [];
  if (keys.length === 0) throw invalid("secret", "secret is required, because there is no saved secret to try.");
  return keys;
}

function messageOf(result: SignatureResult, options: JsonObject, pasted: boolean): string {
  if (result.ok) return `${result.method}.${pasted ? " The time of a pasted request is not checked." : ""}`;
  if (result.reason === "signature_missing") {
    return `The request has no \`${schemeOf("custom", options)?.headers[0]}\` header.`;
  }
  if (result.reason === "signature_invalid") {
    const body = pasted ? ", and that the body is as it was sent and not reformatted" : "";
    return `The signature does not match. Check the secret, the prefix, the encoding and the signed text${body}.`;
  }
  return result.skewSeconds === undefined
    ? "The signature is right, but the time cannot be read. Check its source, name and unit."
    : `The signature is right, but the time is ${Math.abs(result.skewSeconds)} seconds off. Check its unit and the tolerance.`;
}

/**
 * Verifies a pasted, rejected or held request with a `custom` signature scheme, and reports the result. It stores
 * nothing.
 */
export const tryScheme = service({
  role: "member",
  changesNoSettings: true,
  input,
  async run(context, given): Promise<TrialView> {
    const { secret } = given;
    const options = checkOptions("custom", given.options);
    if (secret !== undefined) checkSecret("custom", options, secret, undefined);
    const { variants, headers, toleranceSeconds, connectionId } = await requestToTry(context, given);
    const request = variants[0]!;
    const keys =
      secret === undefined
        ? await savedKeys(context, connectionId, request.receivedAt)
        : [{ id: "tried", secret, label: null }];
    const provider = configureProvider("custom", { toleranceSeconds, options });
    const results = variants.map((variant) => verifySignature(provider, variant, keys));
    const result = results.find((each) => each.ok || each.reason !== "signature_invalid") ?? results[0]!;
    return {
      verifies: result.ok,
      message: messageOf(result, options, given.request !== undefined),
      type: safeLabel(provider.describe({ ...request, headers }, request.payload.bytes).type),
    };
  },
});
