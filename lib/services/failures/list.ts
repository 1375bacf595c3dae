import { z } from "zod";
import { invalid } from "@/lib/base/errors";
import { idInput } from "../input";
import { limitInput } from "../paging";
import { service } from "../service";
import { groupFailedDeliveries } from "./deliveries";
import { groupRejections } from "./rejections";
import type { Failures } from "./view";

/** Lists what has not arrived, grouped by cause. A group is gone once all in it is delivered, recovered or removed. */
export const listFailures = service({
  role: "viewer",
  input: z.strictObject({
    connectionId: idInput.optional().describe("Only the rejections of this connection."),
    destinationId: idInput.optional().describe("Only the deliveries to this destination."),
    limit: limitInput,
  }),
  async run(context, { connectionId, destinationId, limit }): Promise<Failures> {
    if (connectionId && destinationId) throw invalid("destinationId", "Give connectionId or destinationId, not both.");
    const found = await Promise.all([
      connectionId ? [] : groupFailedDeliveries(context, destinationId),
      destinationId ? [] : groupRejections(context.db, connectionId),
    ]);
    const groups = found
      .flat()
      .sort((a, b) => Number(a.kind === "junk") - Number(b.kind === "junk") || b.total.count - a.total.count);
    return { data: groups.slice(0, limit), total: groups.length };
  },
});
