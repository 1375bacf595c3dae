import { eq } from "drizzle-orm";
import { newToken } from "@/lib/crypto/tokens";
import { connections } from "@/lib/db/schema";
import { audit } from "../audit/record";
import { byId } from "../input";
import { service } from "../service";
import { findConnection, loadConnectionView } from "./read";

export const regenerateUrl = service({
  role: "admin",
  input: byId,
  async run(context, { id }) {
    const token = newToken();
    const row = await context.db.transaction(async (tx) => {
      const found = await findConnection(tx, id, { lock: true });
      await tx.update(connections, { token }, eq(connections.id, id));
      await audit(tx, context.actor, "connection.url_regenerated", id, { name: found.name });
      return found;
    });
    return loadConnectionView(context, { ...row, token });
  },
});
