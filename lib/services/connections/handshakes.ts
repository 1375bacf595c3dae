import { desc, eq, getTableColumns } from "drizzle-orm";
import { z } from "zod";
import { DAY, HOUR, later } from "@/lib/base/clock";
import { invalid } from "@/lib/base/errors";
import { handshakes } from "@/lib/db/schema";
import { hasRole } from "@/lib/domain/enums";
import { findProvider, providerName } from "@/lib/providers";
import type { TeamContext } from "../context";
import { byId } from "../input";
import { requireRole, service } from "../service";
import type { SettingsInput } from "./input";
import { findConnection } from "./read";
import type { ConnectionRow } from "./view";

const EXPECT_SECRET_FOR_MS = HOUR;
const SHOW_SECRET_FOR_MS = DAY;

export const handshakeView = z.object({
  accepted: z.boolean(),
  count: z.int().describe("How many of the connection's handshakes have had this outcome."),
  receivedAt: z.date(),
  method: z.string(),
  status: z.int().describe("The status of the response."),
  detail: z.string().describe("What happened, and what to change if it was refused."),
  secret: z
    .string()
    .nullable()
    .describe("A token that it brought, if the vendor wants that pasted back. Only an admin sees it, for a day."),
});

export type HandshakeView = z.output<typeof handshakeView>;

export const listHandshakes = service({
  role: "viewer",
  input: byId,
  async run({ hub, db, role }, { id }) {
    await findConnection(db, id);
    const rows = await db
      .select(getTableColumns(handshakes), handshakes, eq(handshakes.connectionId, id))
      .orderBy(desc(handshakes.receivedAt));
    const data = rows.map(({ accepted, count, receivedAt, method, status, detail, sealedSecret }): HandshakeView => {
      const mayShow = hasRole(role, "admin") && hub.clock() < later(receivedAt, SHOW_SECRET_FOR_MS);
      const secret = mayShow && sealedSecret !== null ? hub.keyring.open(sealedSecret) : null;
      return { accepted, count, receivedAt, method, status, detail, secret };
    });
    return { data, nextCursor: null as string | null };
  },
});

/** Returns until when a handshake may bring the secret. Whoever sends the first one sets it, so this needs an admin. */
export function nextSecretDeadline(
  context: TeamContext,
  provider: string,
  row: ConnectionRow | undefined,
  { expectSecret, secret, unsigned }: SettingsInput,
): Date | null {
  const isLearnt = findProvider(provider)?.secret.learnt !== undefined;
  const needsNone = secret !== undefined || unsigned;
  if (row && expectSecret === undefined && !needsNone) return row.expectsSecretUntil;
  if (!(expectSecret ?? (isLearnt && !needsNone && hasRole(context.role, "admin")))) return null;
  if (!isLearnt) {
    throw invalid("expectSecret", `expectSecret cannot be true, because ${providerName(provider)} sends no secret.`);
  }
  requireRole(context, "admin", "wait for a secret");
  return later(context.hub.clock(), EXPECT_SECRET_FOR_MS);
}
