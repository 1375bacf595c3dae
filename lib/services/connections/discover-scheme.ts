import { count, desc, eq } from "drizzle-orm";
import { z } from "zod";
import { invalid } from "@/lib/base/errors";
import { safeLabel } from "@/lib/base/text";
import { rejections } from "@/lib/db/schema";
import { restoreRequest } from "@/lib/ingest/rejection-row";
import { configureProvider, providerName } from "@/lib/providers";
import { customOptions } from "@/lib/providers/custom-options";
import { discoverScheme, likelyLabels, providersThatVerify, type Discovery } from "@/lib/providers/discovery";
import type { TeamContext } from "../context";
import { idInput } from "../input";
import { enforceRateLimit } from "../rate-limit";
import { redactStoredRequest } from "../rejections/read";
import { recoverRejections } from "../rejections/recover";
import { findStoredRequest } from "../rejections/select";
import { service } from "../service";
import { secretInput } from "./input";
import { schemeOf } from "./provider-rules";
import { findConnection } from "./read";
import { savedKeys } from "./try-scheme";
import { updateConnection } from "./update";

const RATE_LIMIT = { count: 20, seconds: 60 };

export const discoveryView = z.object({
  found: z.boolean(),
  message: z.string().describe("The result in words. Backticks mark code. It never contains a signature."),
  options: z.record(z.string(), z.unknown()).nullable().describe("The connection's options with the scheme filled in."),
  type: z.string().nullable().describe("The type that the request would get under those options."),
  providers: z
    .array(z.object({ id: z.string(), name: z.string() }))
    .describe("The built-in providers that verify the request with this secret."),
  recovered: z.int().nullable().describe("With `save`, how many held and rejected requests then passed verification."),
});

export type DiscoveryView = z.output<typeof discoveryView>;

const NOT_FOUND: Record<Exclude<Discovery["outcome"], "found">, string> = {
  no_signature:
    "No header of this request looks like a signature. If the sender uses a token or Basic auth instead, require that in the connection's settings.",
  no_match:
    "None of the usual schemes gives this request's signature with this secret. Check the secret first. If it is right, fill in the scheme from the sender's documentation.",
  gave_up:
    "The search reached its limit before it had tried every scheme. Check the secret, or try a request with a smaller body.",
};

/** Loads the request with this id, or else the connection's latest. */
async function requestToExamine({ db }: TeamContext, connectionId: string, requestId: string | undefined) {
  const [latest] = await db
    .select({ id: rejections.id }, rejections, eq(rejections.connectionId, connectionId))
    .orderBy(desc(rejections.id))
    .limit(1);
  if (!latest)
    throw invalid("rejectionId", "This connection has no held or rejected request. Have the sender send one.");
  const stored = await findStoredRequest(db, requestId ?? latest.id);
  if (stored.connectionId !== connectionId) throw invalid("rejectionId", "That request came to another connection.");
  return stored;
}

/** Works out a `custom` connection's scheme from one stored request and the secret, and can save it. */
export const discoverConnectionScheme = service({
  role: "admin",
  input: z.strictObject({
    connectionId: idInput,
    rejectionId: idInput
      .optional()
      .describe("A rejection or held request of this connection. The default is the latest."),
    secret: secretInput.optional().describe("If omitted, the connection's saved secrets are tried."),
    save: z
      .boolean()
      .default(false)
      .describe("If a scheme is found, save it with `secret`, and recover the held and rejected requests that pass."),
  }),
  async run(context, { connectionId: id, rejectionId, secret, save }): Promise<DiscoveryView> {
    const { hub, db, teamId } = context;
    const connection = await findConnection(db, id);
    if (connection.provider !== "custom")
      throw invalid("connectionId", "Only a custom connection has a scheme to work out.");
    const stored = await requestToExamine(context, id, rejectionId);
    const keys =
      secret === undefined ? await savedKeys(context, id, hub.clock()) : [{ id: "tried", secret, label: null }];
    await enforceRateLimit(hub, `discover:${teamId}`, RATE_LIMIT, "searches for a scheme by this team");

    const request = restoreRequest(hub, stored);
    const discovery = await discoverScheme(request, keys);
    const providers = (await providersThatVerify(request, keys)).map((id) => ({ id, name: providerName(id) }));
    if (discovery.outcome !== "found") {
      const message =
        providers.length > 0 ? "A custom scheme cannot describe this signature." : NOT_FOUND[discovery.outcome];
      return { found: false, message, options: null, type: null, providers, recovered: null };
    }

    const redacted = { ...request, headers: redactStoredRequest(hub, connection, stored).headers };
    const before = customOptions.parse(connection.options);
    const { typePath, typeHeader, idPath, idHeader } = likelyLabels(redacted, discovery.options.signedText);
    // What the user has already said about the type or the id is kept.
    const options = {
      ...before,
      ...discovery.options,
      ...(before.typePath === "type" && before.typeHeader === "" && { typePath, typeHeader }),
      ...(before.idPath === "" && before.idHeader === "" && { idPath, idHeader }),
    };
    const { type } = configureProvider("custom", { options, toleranceSeconds: null }).describe(redacted, stored.body);
    const found = {
      found: true,
      message: schemeOf("custom", options)!.summary,
      options,
      type: safeLabel(type),
      providers,
    };
    if (!save) return { ...found, recovered: null };

    // Saving a secret already recovers the held requests, so the two steps are counted together.
    const countWaiting = async () =>
      (await db.select({ total: count() }, rejections, eq(rejections.connectionId, id)))[0]!.total;
    const waiting = await countWaiting();
    await updateConnection(context, { id, options, secret });
    await recoverRejections(context, { id });
    return { ...found, recovered: Math.max(0, waiting - (await countWaiting())) };
  },
});
