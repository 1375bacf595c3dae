import { AppError } from "@/lib/base/errors";
import { cancelReplay as stopReplay } from "@/lib/delivery/replay";
import { audit } from "../audit/record";
import { byId } from "../input";
import { service } from "../service";
import { findReplay } from "./read";

export const cancelReplay = service({
  role: "member",
  input: byId,
  async run({ db, hub, actor }, { id }) {
    const replay = await db.transaction(async (tx) => {
      const before = await findReplay(tx, id, { lock: true });
      if (before.status === "cancelled") return before;
      if (before.status === "finished" && before.waiting === 0) {
        throw new AppError("conflict", "This replay has finished, so there is nothing left to cancel.");
      }
      await stopReplay(tx, id);
      await audit(tx, actor, "replay.cancelled", id, { sent: before.sent, total: before.total });
      return findReplay(tx, id);
    });
    hub.engine.wake([replay.destinationId]);
    return replay;
  },
});
