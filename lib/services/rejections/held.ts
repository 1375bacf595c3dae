import { desc, eq } from "drizzle-orm";
import { z } from "zod";
import { rejections } from "@/lib/db/schema";
import { rejectionHasPhrase } from "@/lib/events/search";
import { findConnection } from "../connections/read";
import { searchInput } from "../events/filter";
import { idInput } from "../input";
import { pageInput, pageOf, pastCursor } from "../paging";
import { service } from "../service";

export const heldView = z.object({
  id: z.string().describe("Use it with `/rejections/{id}/body` to download the body."),
  receivedAt: z.date(),
  callerAddress: z.string().nullable(),
  size: z.int().describe("The size of the body, in bytes."),
});

export type HeldView = z.output<typeof heldView>;

export const listHeld = service({
  role: "viewer",
  input: z.strictObject({ id: idInput, search: searchInput, ...pageInput("rej") }),
  async run({ db, teamId }, { id: connectionId, search, limit, cursor }) {
    await findConnection(db, connectionId);
    const { id, receivedAt, callerAddress, size } = rejections;
    const rows = await db
      .select(
        { id, receivedAt, callerAddress, size },
        rejections,
        eq(rejections.connectionId, connectionId),
        eq(rejections.state, "held"),
        search === undefined ? undefined : rejectionHasPhrase(teamId, search),
        pastCursor(id, cursor),
      )
      .orderBy(desc(id))
      .limit(limit + 1);
    return pageOf(rows, limit);
  },
});
