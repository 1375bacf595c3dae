import { MIB } from "@/lib/base/limits";
import { stepEach } from "@/lib/base/loop";
import type { Queryable } from "@/lib/db/client";
import type { Core } from "@/lib/db/core";
import type { Engine } from "@/lib/delivery/engine";
import { loadConnection, type LoadedConnection } from "./connection";
import { resolveDuplicates } from "./duplicates";
import { insertEvents } from "./insert-events";
import { newEvent, type NewEvent } from "./new-event";
import { restoreRequest, type RejectionRow } from "./rejection-row";
import { countRejections } from "./store-rejections";
import { verifyRequest, type Accepted } from "./verify";

const STEP_REQUESTS = 200;
const STEP_BYTES = 8 * MIB;

type Recovering = Core & { engine: Pick<Engine, "wake"> };

/** Turning verification off releases nothing: on an unsigned connection, only a check that now passes does. */
export function isReleased(
  connection: LoadedConnection,
  kept: Pick<RejectionRow, "state" | "reason">,
  admission: Accepted,
): boolean {
  if (admission.verification !== null) return true;
  if (kept.reason === "address_not_allowed") return connection.allowed !== null;
  return connection.credentials !== null && (kept.state === "held" || kept.reason === "credentials_invalid");
}

async function storeAll(tx: Queryable, events: NewEvent[]): Promise<void> {
  while (events.length > 0) {
    const stored = await insertEvents(tx, events);
    const taken = events.filter((_, index) => !stored[index]);
    const settled = taken.length > 0 ? await resolveDuplicates(tx, taken) : [];
    events = settled.flatMap((each) => ("again" in each ? [each.again] : []));
  }
}

/** Moves those that pass from rejections to events, in the caller's transaction. */
async function recoverStep(
  core: Core,
  tx: Queryable,
  connection: LoadedConnection,
  ids: string[],
): Promise<NewEvent[]> {
  const rows = await tx<RejectionRow[]>`
    select id, team_id as "teamId", connection_id as "connectionId", state, reason, received_at as "receivedAt",
      method, headers, sealed_original as "sealedOriginal", caller_address as "callerAddress", body
    from rejections where id = any(${ids}::text[]) order by id for update`;
  const events: NewEvent[] = [];
  const released: string[] = [];
  const failed: RejectionRow[] = [];
  for (const kept of rows) {
    const request = restoreRequest(core, kept);
    const judgement = verifyRequest(connection, request);
    if (judgement.outcome === "refused" && kept.state === "held") failed.push({ ...kept, reason: judgement.reason });
    if (judgement.outcome !== "admitted" || !isReleased(connection, kept, judgement)) continue;
    released.push(kept.id);
    if (connection.configuredProvider.handshake(request) || connection.configuredProvider.isProbe(request)) continue;
    events.push(newEvent(connection, request, judgement, { recovered: true }));
  }
  await storeAll(tx, events);
  await tx`delete from rejections where id = any(${released}::text[])`;
  for (const { id, reason } of failed)
    await tx`update rejections set state = 'kept', reason = ${reason} where id = ${id}`;
  await countRejections(tx, failed);
  return events;
}

/** Verifies a connection's kept requests again, each as of its arrival. Gives how many passed. */
export async function recover(hub: Recovering, connectionId: string, which: "held" | "all"): Promise<number> {
  let [cursor, recovered] = ["", 0];
  for (;;) {
    const next = await hub.sql<{ id: string }[]>`
      select id from (
        select id, sum(size) over (order by id) - size as before from rejections
        where connection_id = ${connectionId} and id > ${cursor} and (${which === "all"} or state = 'held')
        order by id limit ${STEP_REQUESTS}
      ) step where before < ${STEP_BYTES} order by id`;
    const connection = next.length > 0 ? await loadConnection(hub, connectionId) : undefined;
    if (!connection) return recovered;
    const ids = next.map(({ id }) => id);
    const events = await hub.sql.begin((tx) => recoverStep(hub, tx, connection, ids));
    hub.engine.wake(events.flatMap(({ targets }) => targets.map(({ destinationId }) => destinationId)));
    recovered += events.length;
    cursor = ids.at(-1)!;
  }
}

/** Picks up requests that were held just as their connection got its secret, or whose recovery was cut short. */
export async function recoverHeldRequests(hub: Recovering): Promise<void> {
  const waiting = await hub.sql<{ id: string }[]>`
    select c.id from connections c
    where c.id = any(array(select distinct connection_id from rejections where state = 'held')) and c.deleted_at is null
      and (c.sealed_credentials is not null
        or exists (select from connection_secrets where connection_id = c.id and expires_at is null))`;
  await stepEach(waiting, async ({ id }) => {
    const connection = await loadConnection(hub, id);
    if (!connection) return;
    const { keys, unsigned, configuredProvider } = connection;
    const canDecide =
      keys.some(({ expiresAt }) => expiresAt === null) || unsigned || configuredProvider.acceptsCredentialsAlone;
    if (canDecide) await recover(hub, id, "held");
  });
}
