import { desc, isNull } from "drizzle-orm";
import { z } from "zod";
import { destinations } from "@/lib/db/schema";
import { service } from "../service";

const MAX_LISTED = 100;

/** Lists the team's destinations, with those that receive alerts first. */
export const listRecipients = service({
  role: "viewer",
  input: z.strictObject({}),
  async run({ db }) {
    const { id, name, type, status, receivesAlerts } = destinations;
    const rows = await db
      .select({ id, name, type, status, receivesAlerts }, destinations, isNull(destinations.deletedAt))
      .orderBy(desc(receivesAlerts), desc(id))
      .limit(MAX_LISTED + 1);
    return { data: rows.slice(0, MAX_LISTED), more: rows.length > MAX_LISTED };
  },
});

export type Recipients = Awaited<ReturnType<typeof listRecipients>>;
