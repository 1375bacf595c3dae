import { z } from "zod";
import { events } from "@/lib/db/schema";
import { eventConditions } from "@/lib/events/filter";
import { pageInput, pageOf, pastCursor } from "../paging";
import { service } from "../service";
import { filterInput, refuseBackwardRange } from "./filter";
import { readSummaries } from "./read";

export const listEvents = service({
  role: "viewer",
  input: z.strictObject({ ...filterInput, ...pageInput("evt") }),
  async run({ db, teamId }, { limit, cursor, ...filter }) {
    refuseBackwardRange(filter);
    const conditions = [await eventConditions(db.unscoped, teamId, filter), pastCursor(events.id, cursor)].flat();
    return pageOf(await readSummaries(db, conditions, limit + 1), limit);
  },
});
