import { expect, test } from "vitest";
import { runOn, runOnRaw } from "@/lib/db/run";
import { loadEventViews, loadStoredEvents } from "@/lib/events/stored-event";
import { send, useHub } from "@/tests/support/hub";

const t = useHub();

test("both pools load the same event", async () => {
  const team = await t.team();
  const connection = await team.connection();
  const body = Buffer.from([0, 255, 1]);
  const { id } = (await send(connection, body)).json;
  await t.hub.sql`update connections set options = '{"a": 1}', hidden_headers = '{x-key}' where id = ${connection.id}`;

  const loaded = await loadStoredEvents(runOnRaw(t.hub.sql), [id]);
  expect(loaded.get(id)).toMatchObject({
    body,
    receivedAt: new Date((await team.get(`/events/${id}`)).receivedAt),
    headers: { "x-hub-signature-256": expect.any(String) },
    verified: true,
    options: { a: 1 },
    hiddenHeaderNames: ["x-key"],
  });
  expect(await loadStoredEvents(runOn(t.hub.db), [id])).toEqual(loaded);
});

test("a team's events are loaded in the order asked for, without unknown ids or another team's events", async () => {
  const [team, other] = [await t.team(), await t.team()];
  const connection = await team.connection();
  const first = (await send(connection, { n: 1 })).json.id;
  const second = (await send(connection, { n: 2 })).json.id;
  const foreign = (await send(await other.connection())).json.id;

  const views = await loadEventViews(t.hub.db, team.id, [second, foreign, "evt_unknown", first]);
  expect(views.map(({ id }) => id)).toEqual([second, first]);
  expect(await loadEventViews(t.hub.db, team.id, [])).toEqual([]);
});
