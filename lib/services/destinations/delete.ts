import { softDeleteDestination } from "@/lib/delivery/delete-destination";
import { audit } from "../audit/record";
import { byId } from "../input";
import { service } from "../service";
import { findDestination } from "./read";

export const deleteDestination = service({
  role: "member",
  input: byId,
  async run({ db, hub, actor }, { id }) {
    await db.transaction(async (tx) => {
      const { name } = await findDestination(tx, id, { lock: true });
      await softDeleteDestination(hub, tx, id);
      await audit(tx, actor, "destination.deleted", id, { name });
    });
  },
});
