import { z } from "zod";
import { notFound } from "@/lib/base/errors";
import { audit } from "../audit/record";
import { idInput } from "../input";
import { service } from "../service";
import { findConnection, loadConnectionView } from "./read";
import { endSecrets, isLive, secretsOf } from "./secrets";

/**
 * Expires one secret now. The last valid secret may be ended too, as after a leak: requests are then held until another
 * is saved.
 */
export const endSecret = service({
  role: "admin",
  input: z.strictObject({ id: idInput, secretId: idInput }),
  async run(context, { id, secretId }) {
    const row = await context.db.transaction(async (tx) => {
      const found = await findConnection(tx, id, { lock: true });
      const secret = (await secretsOf(tx, [id])).find((candidate) => candidate.id === secretId);
      if (!secret) throw notFound("secret");
      const now = context.hub.clock();
      if (isLive(secret, now)) {
        await endSecrets(tx, id, now, secretId);
        await audit(tx, context.actor, "connection.secret_ended", id, { name: found.name, secretId });
      }
      return found;
    });
    return loadConnectionView(context, row);
  },
});
