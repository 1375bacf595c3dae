import { desc, eq, getTableColumns } from "drizzle-orm";
import { z } from "zod";
import { notFound } from "@/lib/base/errors";
import { replays } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import { byId } from "../input";
import { pageInput, pageOf, pastCursor } from "../paging";
import { service } from "../service";
import { withProgress, type Replay } from "./view";

export async function findReplay(db: TeamDb, id: string, options?: { lock: boolean }): Promise<Replay> {
  const row = await db.find(replays, eq(replays.id, id), options);
  if (!row) throw notFound("replay");
  const [replay] = await withProgress(db, [row]);
  return replay!;
}

export const getReplay = service({ role: "viewer", input: byId, run: ({ db }, { id }) => findReplay(db, id) });

export const listReplays = service({
  role: "viewer",
  input: z.strictObject(pageInput("rpl")),
  async run({ db }, { limit, cursor }) {
    const rows = await db
      .select(getTableColumns(replays), replays, pastCursor(replays.id, cursor))
      .orderBy(desc(replays.id))
      .limit(limit + 1);
    return pageOf(await withProgress(db, rows), limit);
  },
});
