import { desc, like, or, sql } from "drizzle-orm";
import { z } from "zod";
import { auditEntries } from "@/lib/db/schema";
import { pageInput, pageOf, pastCursor } from "../paging";
import { service } from "../service";

/** For each topic, the prefixes of the audit actions that belong to it. */
export const AUDIT_TOPICS = {
  connections: ["connection", "rejection"],
  destinations: ["destination", "route", "listener"],
  events: ["event", "deliver", "replay"],
  members: ["member", "invitation"],
  accounts: ["account"],
  keys: ["key"],
  team: ["team"],
};

const TOPICS = Object.keys(AUDIT_TOPICS) as (keyof typeof AUDIT_TOPICS)[];

export const listAudit = service({
  role: "admin",
  input: z.strictObject({
    ...pageInput("aud"),
    topic: z
      .string()
      .pipe(z.enum(TOPICS, `must be one of ${TOPICS.join(", ")}`))
      .optional(),
    /** Matches part of a user's email address or of an API key's name, ignoring case. */
    actor: z.string().trim().max(254, "must have at most 254 characters").optional(),
  }),
  async run({ db }, { limit, cursor, topic, actor }) {
    const { id, actorId, actorName, action, subjectId, detail, createdAt } = auditEntries;
    const rows = db.select(
      { id, actorId, actorName, action, subjectId, detail, createdAt },
      auditEntries,
      pastCursor(id, cursor),
      topic && or(...AUDIT_TOPICS[topic].map((prefix) => like(action, `${prefix}%`))),
      actor ? sql`strpos(lower(${actorName}), lower(${actor})) > 0` : undefined,
    );
    return pageOf(await rows.orderBy(desc(id)).limit(limit + 1), limit);
  },
});
