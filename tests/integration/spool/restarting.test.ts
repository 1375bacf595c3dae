import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { healthResponse, readinessResponse } from "@/lib/http/operations";
import { filePath, listFiles, SET_ASIDE } from "@/lib/spool/folder";
import { send } from "@/tests/support/hub";
import { until } from "@/tests/support/until";
import { hubWithSpool } from "./outage";

test("a hub starts without its database, verifies requests, and drains a file with a torn last record", async () => {
  const t = await hubWithSpool();
  const team = await t.team();
  const { connection, sink } = await team.pipe({ destination: { ordered: true } });
  await t.copied(team.id);
  t.relay.cut();
  await send(connection, "first");
  await t.restart({}, async () => {
    const file = filePath(t.folder, (await listFiles(t.folder))[0]);
    appendFileSync(file, readFileSync(file).subarray(0, 100));
  });

  expect((await send(connection, "second")).json).toEqual({ spooled: true });
  expect((await send(connection, "forged", { secret: "wrong" })).status).toBe(503);
  expect(await (await readinessResponse(Promise.resolve(t.hub))).json()).toEqual({ status: "ok", storing: "spool" });
  await t.restoreAndDrain();
  expect((await sink.got(2)).map(({ body }) => body.toString())).toEqual(["first", "second"]);
  expect(await t.bodies(connection)).toEqual(["first", "second"]);
});

test("a crash between a commit and the file's removal stores nothing again, not even an erased event", async () => {
  const t = await hubWithSpool();
  const team = await t.team();
  const connection = await team.connection();
  await t.copied(team.id);
  t.relay.cut();
  for (const body of ["erased", "kept", "kept"]) await send(connection, body, { id: body });
  const [name] = await listFiles(t.folder);
  const content = readFileSync(filePath(t.folder, name));
  // Like a crash, this keeps the hub from forgetting how far the file was stored.
  await t.sql`create rule keep as on delete to installation do instead nothing`;
  await t.restoreAndDrain();
  const [, erased] = await team.list("/events");
  await team.delete(`/events/${erased.id}`);

  await t.restart({}, async () => writeFileSync(filePath(t.folder, name), content));
  await t.restoreAndDrain();
  expect(await t.bodies(connection)).toEqual(["kept"]);
  expect([...(await t.sql`select duplicate_count from events`)]).toEqual([{ duplicate_count: 1 }]);
});

test("a deleted connection's events are stored, a deleted team's are not, and a bad one holds nothing up", async () => {
  const t = await hubWithSpool();
  const [team, leaving] = [await t.team(), await t.team()];
  const [connection, ofLeaving] = [await team.connection(), await leaving.connection()];
  for (const { id } of [team, leaving]) await t.copied(id);
  t.relay.cut();
  for (const body of ["one", "bad", "two"]) await send(connection, body);
  await send(ofLeaving);
  await t.sql`update connections set deleted_at = now()`;
  await t.sql`update teams set deleted_at = now() where id = ${leaving.id}`;
  await t.sql`alter table events add constraint no_bad check (body <> 'bad')`;

  t.relay.restore();
  await until("all else to be drained", async () => {
    return String((await listFiles(t.folder)).map(({ owner }) => owner)) === SET_ASIDE;
  });
  expect([await t.bodies(connection), await t.bodies(ofLeaving)]).toEqual([["one", "two"], []]);
  const { attention } = await team.get("/overview");
  expect(attention.data).toContainEqual(expect.objectContaining({ kind: "events_set_aside" }));

  await t.sql`alter table events drop constraint no_bad`;
  await t.restart();
  await t.restoreAndDrain();
  expect(await t.bodies(connection)).toEqual(["one", "bad", "two"]);
});

test("events under a key that was removed too early are kept until it is back", async () => {
  const [oldKey, newKey] = ["k".repeat(32), "n".repeat(32)];
  const t = await hubWithSpool();
  const team = await t.team();
  const connection = await team.connection();
  await t.copied(team.id);
  t.relay.cut();
  await send(connection, "under the old key");

  await t.restart({ ENCRYPTION_KEY: newKey });
  expect((await readinessResponse(Promise.resolve(t.hub))).status).toBe(503);
  t.relay.restore();
  await until("the key to be named", () => t.lines.some((line) => line.includes("is the wrong encryption key")));
  expect((await healthResponse(Promise.resolve(t.hub))).status).toBe(503);

  // After a rotation, the database no longer asks for the old key.
  await t.restart({ ENCRYPTION_KEY: newKey }, async () => void (await t.sql`delete from installation`));
  await until("the event to be set aside", async () => {
    return String((await listFiles(t.folder)).map(({ owner }) => owner)) === SET_ASIDE;
  });
  await t.restart({ ENCRYPTION_KEY: newKey, PREVIOUS_ENCRYPTION_KEYS: oldKey });
  await t.restoreAndDrain();
  expect(await t.bodies(connection)).toEqual(["under the old key"]);
});
