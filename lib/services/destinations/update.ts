import { isDeepStrictEqual } from "node:util";
import { eq } from "drizzle-orm";
import { z } from "zod";
import { invalid } from "@/lib/base/errors";
import { hashToken, newToken } from "@/lib/crypto/tokens";
import { databaseNow, runOn } from "@/lib/db/run";
import { destinations } from "@/lib/db/schema";
import { retryNow } from "@/lib/delivery/retry-now";
import { audit } from "../audit/record";
import type { TeamContext } from "../context";
import { idInput } from "../input";
import { requireRole, service } from "../service";
import { movesCredentials, nextConfig, openConfig, refusePrivateUrls, sealConfig } from "./config";
import { mailConfirmation } from "./confirmation";
import { configInput, settingsInput, typeInput, type ConfigInput } from "./fields";
import { kindOf } from "./kinds";
import { findDestination } from "./read";
import { settingsColumns } from "./settings";
import { toDestinationView, type DestinationRow } from "./view";

function planChange(context: TeamContext, row: DestinationRow, input: ConfigInput) {
  const kind = kindOf(row.type);
  const saved = openConfig(context.hub, row);
  const config = nextConfig(kind, input, saved);
  if (movesCredentials(kind, saved, config)) {
    requireRole(context, "admin", "change the scheme, host or port of a destination that holds credentials");
  }
  const target = kind.describeTarget(config.fields);
  return {
    config,
    target,
    saved,
    newAddress: row.type === "email" && target !== row.target,
  };
}

export const updateDestination = service({
  role: "member",
  input: z.strictObject({
    id: idInput,
    ...settingsInput.shape,
    type: typeInput.optional().describe("Cannot be changed."),
    ...configInput.shape,
  }),
  async run(context, { id, type, ...input }) {
    const { db, hub, actor } = context;
    const before = await findDestination(db, id);
    if (type && type !== before.type) throw invalid("type", "type cannot be changed. Create another destination.");
    // The DNS check and the email can take seconds, and deliveries wait while the row is locked. So both happen before
    // the transaction.
    const draft = planChange(context, before, input);
    await refusePrivateUrls(hub, kindOf(before.type), draft.config, draft.saved);
    const tokenHash = draft.newAddress ? await mailConfirmation(context, id, draft.target) : undefined;
    const updated = await db.transaction(async (tx) => {
      const saved = await findDestination(tx, id, { lock: true });
      const { config, target, newAddress, saved: savedConfig } = planChange(context, saved, input);
      // `target` leaves out what is secret, so it is the same for two Slack webhooks or two PagerDuty keys.
      const mayHaveMoved = !isDeepStrictEqual(config.fields, savedConfig.fields);
      const change = {
        ...settingsColumns(input, await databaseNow(tx.unscoped), saved),
        // A wait that the old address asked for does not apply to a new one.
        ...(target !== saved.target && { retryAfterAt: null }),
        target,
        sealedConfig: sealConfig(hub, config),
        // If no email was sent, a concurrent update changed the address. Store a hash that no link matches, so that the
        // address stays unconfirmed until a link is sent again.
        ...(newAddress && { confirmationHash: tokenHash ?? hashToken(newToken()) }),
      };
      const [row] = await tx.update(destinations, change, eq(destinations.id, id)).returning();
      if (saved.status !== "active" && input.status === "active") await retryNow(runOn(tx.unscoped), id);
      await audit(tx, actor, "destination.updated", id, {
        name: row!.name,
        fields: Object.keys(input),
        ...(mayHaveMoved && { target }),
        ...(input.status && { status: input.status }),
      });
      return row!;
    });
    hub.engine.wake([id]);
    return toDestinationView(hub, updated);
  },
});
