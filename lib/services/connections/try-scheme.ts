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
import { findKept } from "../rejections/select";
import { shownPart } from "../rejections/shown";
import { service } from "../service";
import { findConnection } from "./find";
import { optionsInput, secretInput } from "./input";
import { pastedForms, pastedInput } from "./pasted-request";
import { checkOptions, checkSecret, schemeOf } from "./provider-rules";

export const trialView = z.object({
  verifies: z.boolean(),
  message: z.string().describe("What was found. Backticks mark code. It never holds an expected signature."),
  type: z.string().describe("The type that the event would get."),
});

export type TrialView = z.output<typeof trialView>;

const input = z.strictObject({
  options: optionsInput.describe("The scheme to try: a `custom` connection's `options`."),
  secret: secretInput.optional().describe("Left out, the connection's saved secrets are tried."),
  connectionId: idInput.optional().describe("Whose secrets to try on a pasted request."),
  rejectionId: idInput.optional().describe("A rejected or held request, which is tried as of its arrival."),
  request: pastedInput.optional().describe("In place of `rejectionId`. Its time is not checked."),
});

async function subjectOf({ hub, db }: TeamContext, { rejectionId, request, connectionId }: z.output<typeof input>) {
  if (request && rejectionId === undefined) {
    if (connectionId !== undefined) await findConnection(db, connectionId);
    return { forms: pastedForms(request, hub.clock()), headers: request.headers, toleranceSeconds: 0, connectionId };
  }
  if (request || rejectionId === undefined) throw invalid("request", "Give either request or rejectionId.");
  const kept = await findKept(db, rejectionId);
  const connection = await findConnection(db, kept.connectionId);
  // The type is read from the headers that may be shown, or naming a credential as the type's would reveal it.
  const { headers } = shownPart(hub, connection, kept);
  const { toleranceSeconds } = connection;
  return { forms: [restoreRequest(hub, kept)], headers, toleranceSeconds, connectionId: connection.id };
}

async function savedKeys({ hub }: TeamContext, connectionId: string | undefined, at: Date): Promise<Key[]> {
  const connection = connectionId === undefined ? undefined : await loadConnection(hub, connectionId);
  if (connectionId !== undefined && !connection) throw notFound("connection");
  const keys = connection ? keysAt(connection, at) : [];
  if (keys.length === 0) throw invalid("secret", "secret is needed, since none is saved.");
  return keys;
}

function messageOf(verdict: SignatureResult, options: JsonObject, pasted: boolean): string {
  if (verdict.ok) return `${verdict.method}.${pasted ? " The time of a pasted request is not checked." : ""}`;
  if (verdict.reason === "signature_missing") {
    return `The request has no \`${schemeOf("custom", options)?.headers[0]}\` header.`;
  }
  if (verdict.reason === "signature_invalid") {
    const body = pasted ? ", and that the body is as it was sent and not reformatted" : "";
    return `The signature does not match. Check the secret, the prefix, the encoding and the signed text${body}.`;
  }
  return verdict.skewSeconds === undefined
    ? "The signature is right, but the time cannot be read. Check its source, name and unit."
    : `The signature is right, but the time is ${Math.abs(verdict.skewSeconds)} seconds off. Check its unit and the tolerance.`;
}

/** Stores nothing. */
export const tryScheme = service({
  role: "member",
  input,
  async run(context, given): Promise<TrialView> {
    const { secret } = given;
    const options = checkOptions("custom", given.options);
    if (secret !== undefined) checkSecret("custom", options, secret, undefined);
    const { forms, headers, toleranceSeconds, connectionId } = await subjectOf(context, given);
    const request = forms[0]!;
    const keys =
      secret === undefined
        ? await savedKeys(context, connectionId, request.receivedAt)
        : [{ id: "tried", secret, label: null }];
    const receiver = configureProvider("custom", { toleranceSeconds, options });
    const verdicts = forms.map((form) => verifySignature(receiver, form, keys));
    const verdict = verdicts.find((each) => each.ok || each.reason !== "signature_invalid") ?? verdicts[0]!;
    return {
      verifies: verdict.ok,
      message: messageOf(verdict, options, given.request !== undefined),
      type: safeLabel(receiver.describe({ ...request, headers }, request.payload.bytes).type),
    };
  },
});
