import { z } from "zod";
import { newId } from "@/lib/base/ids";
import { newToken } from "@/lib/crypto/tokens";
import { connections } from "@/lib/db/schema";
import { audit } from "../audit/record";
import { nameInput } from "../input";
import { service } from "../service";
import { requireRoomFor } from "../team-limits";
import { settingsInput } from "./input";
import { providerInput } from "./provider-rules";
import { loadConnectionView } from "./read";
import { saveSecret } from "./secrets";
import { nextSettings } from "./settings";

export const createConnection = service({
  role: "member",
  input: z.strictObject({ name: nameInput, provider: providerInput, ...settingsInput.shape }),
  async run(context, { name, provider, ...given }) {
    const { hub, db, actor } = context;
    const settings = nextSettings(context, provider, undefined, given);
    const createdAt = hub.clock();
    const id = newId("con", createdAt);
    const row = await db.transaction(async (tx) => {
      await requireRoomFor(tx, "connections");
      const values = { id, name, provider, token: newToken(), createdAt, ...settings };
      const [created] = await tx.insert(connections, values).returning();
      if (given.secret !== undefined) {
        await saveSecret(hub, tx, id, { secret: given.secret, label: given.secretLabel ?? null, keepSeconds: 0 });
      }
      await audit(tx, actor, "connection.created", id, { name, provider, unsigned: settings.unsigned });
      return created!;
    });
    return loadConnectionView(context, row);
  },
});
