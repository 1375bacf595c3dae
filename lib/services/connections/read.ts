import { and, desc, eq, getTableColumns, inArray, isNull, max, sql } from "drizzle-orm";
import { z } from "zod";
import { notFound } from "@/lib/base/errors";
import { connectionActivity, connections, rejections } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import { connectionUrl } from "@/lib/ingest/connection";
import { findProvider } from "@/lib/providers";
import { isReady } from "@/lib/providers/readiness";
import type { TeamContext } from "../context";
import { byId, idInput } from "../input";
import { maskConnectionUrl } from "../masked-urls";
import { pageInput, pageOf, pastCursor } from "../paging";
import { service } from "../service";
import { openCredentials } from "./credentials";
import { isLive, secretsOf, type SecretRow } from "./secrets";
import type { ConnectionRow, ConnectionView, SecretView } from "./view";

/**
 * Loads a connection, or throws `not_found` if it is missing or deleted. `lock` locks its row, which serialises changes
 * to the connection and its secrets.
 */
export async function findConnection(db: TeamDb, id: string, { lock = false } = {}): Promise<ConnectionRow> {
  const row = await db.find(connections, and(eq(connections.id, id), isNull(connections.deletedAt)), { lock });
  if (!row) throw notFound("connection");
  return row;
}

const countHeldAndRejected = (db: TeamDb, ids: string[]) =>
  db
    .select(
      {
        connectionId: rejections.connectionId,
        held: sql<number>`count(*) filter (where ${rejections.state} = 'held')`.mapWith(Number),
        rejected: sql<number>`count(*) filter (where ${rejections.state} <> 'held')`.mapWith(Number),
        lastRejectedAt: max(sql`case when ${rejections.state} <> 'held' then ${rejections.receivedAt} end`).mapWith(
          rejections.receivedAt,
        ),
      },
      rejections,
      inArray(rejections.connectionId, ids),
    )
    .groupBy(rejections.connectionId);

function toSecretView(secret: SecretRow, now: Date): SecretView {
  const { id, label, createdAt, expiresAt, lastUsedAt } = secret;
  const status = expiresAt === null ? "current" : isLive(secret, now) ? "expiring" : "expired";
  return { id, label, status, createdAt, expiresAt, lastUsedAt };
}

/** Builds the views of these connections with three queries, however many connections there are. */
async function loadConnectionViews(context: TeamContext, rows: ConnectionRow[]): Promise<ConnectionView[]> {
  const { hub, db } = context;
  if (rows.length === 0) return [];
  const ids = rows.map((row) => row.id);
  const [allSecrets, counts, activity] = await Promise.all([
    secretsOf(db, ids),
    countHeldAndRejected(db, ids),
    db.select(getTableColumns(connectionActivity), connectionActivity, inArray(connectionActivity.connectionId, ids)),
  ]);
  const now = hub.clock();
  return rows.map((row) => {
    const belongsToRow = ({ connectionId }: { connectionId: string }) => connectionId === row.id;
    const secrets = allSecrets.filter(belongsToRow);
    const stored = counts.find(belongsToRow);
    const { basic, token } = openCredentials(hub.keyring, row.sealedCredentials);
    const hasSecret = secrets.some((secret) => isLive(secret, now));
    const active = isReady({ ...row, hasSecret, hasCredentials: row.sealedCredentials !== null });
    const url = connectionUrl(hub.settings, row.token);
    // Whoever has the URL can send an unsigned event, or the handshake from which the connection learns its secret.
    const urlIsCredential = row.unsigned || Boolean(findProvider(row.provider)?.secret.learnt);
    return {
      id: row.id,
      name: row.name,
      provider: row.provider,
      url: context.masksUrls && urlIsCredential ? maskConnectionUrl(url) : url,
      status: active ? "active" : "awaiting_secret",
      unsigned: row.unsigned,
      toleranceSeconds: row.toleranceSeconds,
      options: row.options,
      secrets: secrets.map((secret) => toSecretView(secret, now)),
      expectsSecretUntil: row.expectsSecretUntil && row.expectsSecretUntil > now ? row.expectsSecretUntil : null,
      credentials: { basic: basic !== undefined, token: token?.in ?? null },
      allowedAddresses: row.allowedAddresses,
      hiddenHeaders: row.hiddenHeaders,
      deduplicate: row.deduplicate,
      splitBatches: row.splitBatches,
      silenceMinutes: row.silenceMinutes,
      heldCount: stored?.held ?? 0,
      rejectionCount: stored?.rejected ?? 0,
      lastEventAt: activity.find(belongsToRow)?.lastEventAt ?? null,
      lastRejectedAt: stored?.lastRejectedAt ?? null,
      createdAt: row.createdAt,
    };
  });
}

export const loadConnectionView = async (context: TeamContext, row: ConnectionRow): Promise<ConnectionView> =>
  (await loadConnectionViews(context, [row]))[0]!;

export const getConnection = service({
  role: "viewer",
  input: byId,
  run: async (context, { id }) => loadConnectionView(context, await findConnection(context.db, id)),
});

export const listConnections = service({
  role: "viewer",
  input: z.strictObject({ ...pageInput("con"), provider: idInput.optional() }),
  async run(context, { limit, cursor, provider }) {
    const rows = await context.db
      .select(
        getTableColumns(connections),
        connections,
        isNull(connections.deletedAt),
        provider === undefined ? undefined : eq(connections.provider, provider),
        context.connectionIds && inArray(connections.id, context.connectionIds),
        pastCursor(connections.id, cursor),
      )
      .orderBy(desc(connections.id))
      .limit(limit + 1);
    const { data, nextCursor } = pageOf(rows, limit);
    return { data: await loadConnectionViews(context, data), nextCursor };
  },
});
