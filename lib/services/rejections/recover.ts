import { z } from "zod";
import { recover } from "@/lib/ingest/recover";
import { audit } from "../audit/record";
import { findConnection } from "../connections/read";
import { byId } from "../input";
import { service } from "../service";

export const recoveredView = z.object({
  recovered: z.int().describe("How many requests passed verification in this call."),
});

export const recoverRejections = service({
  role: "member",
  input: byId,
  async run({ hub, db, actor }, { id }) {
    const { name } = await findConnection(db, id);
    const recovered = await recover(hub, id, "all");
    // Recovery commits in batches, so the audit entry cannot share a transaction with it.
    await audit(db, actor, "connection.recovered", id, { name, recovered });
    return { recovered };
  },
});
