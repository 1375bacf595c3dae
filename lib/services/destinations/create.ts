import { z } from "zod";
import { invalid } from "@/lib/base/errors";
import { newId } from "@/lib/base/ids";
import { newSigningSecret } from "@/lib/crypto/standard-webhooks";
import { databaseNow } from "@/lib/db/run";
import { destinations } from "@/lib/db/schema";
import { hasSigningSecret } from "@/lib/domain/enums";
import { DEFAULT_RETRY_SCHEDULE } from "@/lib/rules/schedule";
import { audit } from "../audit/record";
import { findConnection } from "../connections/read";
import { idInput, nameInput } from "../input";
import { insertRoute } from "../routes/create";
import { service } from "../service";
import { requireRoomFor } from "../team-limits";
import { nextConfig, refusePrivateUrls, sealConfig } from "./config";
import { mailConfirmation } from "./confirmation";
import { configInput, settingsInput, typeInput } from "./fields";
import { kindOf } from "./kinds";
import { settingsColumns } from "./settings";
import { toDestinationView, type DestinationView } from "./view";

export const createDestination = service({
  role: "member",
  input: z.strictObject({
    ...settingsInput.shape,
    name: nameInput,
    type: typeInput.default("http"),
    ...configInput.shape,
    connectionId: idInput
      .optional()
      .describe("If given, a route is also created that sends every event of this connection to the destination."),
  }),
  async run(context, { connectionId, ...input }): Promise<DestinationView & { secret?: string }> {
    const { db, hub, actor } = context;
    const { name, type } = input;
    if (type === "listener") throw invalid("type", "A destination of type listener is made by `hookyard listen`.");
    const kind = kindOf(type);
    const config = nextConfig(kind, input);
    const id = newId("dst");
    const secret = newSigningSecret();
    const target = kind.describeTarget(config.fields);
    if (connectionId) await findConnection(db, connectionId);
    await refusePrivateUrls(hub, kind, config);
    const confirmationHash = type === "email" ? await mailConfirmation(context, id, target) : null;
    return db.transaction(async (tx) => {
      const connection = connectionId && (await findConnection(tx, connectionId, { lock: true }));
      await requireRoomFor(tx, "destinations");
      const [row] = await tx
        .insert(destinations, {
          ...settingsColumns({ rateLimit: kind.rate, ...input }, await databaseNow(tx.unscoped)),
          ...{ id, name, type, target, confirmationHash },
          retrySchedule: input.retrySchedule ?? DEFAULT_RETRY_SCHEDULE,
          sealedConfig: sealConfig(hub, config),
          sealedSecret: hub.keyring.seal(secret),
        })
        .returning();
      await audit(tx, actor, "destination.created", id, { name, type, target });
      if (connection) await insertRoute(tx, actor, [connection, row!]);
      return { ...toDestinationView(hub, row!), ...(hasSigningSecret(type) && { secret }) };
    });
  },
});
