import path from "node:path";
import { expect } from "vitest";
import { readSettings } from "@/lib/base/settings";
import { backUp, restore } from "@/lib/installation/backup";
import { send, startHub } from "./hub";
import { KEY, temporaryFolder } from "./installations";
import { until } from "./until";

const settingsFor = (DATABASE_URL: string) => ({ DATABASE_URL, ENCRYPTION_KEY: KEY, AUTH_SECRET: KEY });

const EVENTS = 30;

/** Runs a hub on this database through receiving, deduplication, a retry, search and a replay. */
export async function expectWorkingHub(databaseUrl: string) {
  const hub = await startHub(settingsFor(databaseUrl));
  try {
    const team = await hub.team();
    const { connection, destination, sink } = await team.pipe({
      respond: ({ n }) => (n === 1 ? 500 : 200),
      destination: { retrySchedule: [1] },
    });
    expect(Math.abs(Date.parse(connection.createdAt) - Date.now())).toBeLessThan(600_000);
    const bodyOf = (n) => Buffer.from(JSON.stringify({ order: `ORD-${n}`, path: "C:\\Köln" }));
    const sent = await Promise.all(
      Array.from({ length: EVENTS }, (_, n) => send(connection, bodyOf(n), { id: `${n}` })),
    );
    expect(sent.map(({ status }) => status)).toEqual(Array(EVENTS).fill(200));
    expect((await send(connection, bodyOf(7), { id: "7" })).json).toEqual({ id: sent[7].json.id, duplicate: true });
    expect((await send(connection, "{}", { secret: "another" })).status).toBe(401);
    await sink.got(EVENTS + 1);

    const [found] = await until("search", () => team.list("/events?q=ORD-7").then((list) => list.length > 0 && list));
    expect(Math.abs(Date.parse(found.receivedAt) - Date.now())).toBeLessThan(600_000);
    expect((await team.raw("GET", `/events/${found.id}/body`)).bytes).toEqual(bodyOf(7));
    await until("every delivery", async () => (await team.list("/deliveries?status=succeeded")).length === EVENTS);
    await team.post("/replays", { destinationId: destination.id });
    await sink.got(2 * EVENTS + 1);
    await until("the overview", async () => (await team.get("/overview")).totals.received === EVENTS);
  } finally {
    await hub.stop();
  }
}

/** Backs up the database that `expectWorkingHub` filled, and restores it into an empty one. */
export async function expectBackupToRestore(fromUrl: string, toUrl: string) {
  const file = path.join(temporaryFolder(), "hub.backup");
  const { rows } = await backUp(readSettings(settingsFor(fromUrl)), file);
  expect(rows.events).toBe(EVENTS);
  expect(await restore(readSettings(settingsFor(toUrl)), file)).toMatchObject({ rows, skipped: [] });
}
