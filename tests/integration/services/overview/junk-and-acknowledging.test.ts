import { expect, test } from "vitest";
import { listWarnings } from "@/lib/services/overview/warnings";
import { request } from "@/tests/support/client";
import { derived } from "@/tests/support/derived";
import { send, useHub } from "@/tests/support/hub";
import { until } from "@/tests/support/until";

const t = useHub();

const banners = async (team) => (await listWarnings(team.context, {})).map(({ kind }) => kind);
const sendJunk = (connection) => request(connection.url, { body: "hello" });
const sendUnderWrongSecret = (connection) => send(connection, {}, { secret: "another" });

async function teamWithConnection(fields?) {
  const team = await t.team();
  const { connection } = await team.pipe({ connection: fields });
  async function state() {
    await derived(t.hub);
    return team.get(`/overview/connections/${connection.id}`);
  }
  return { team, connection, state };
}

test("junk gets no banner and leaves a connection healthy, and does not hide a wrong secret", async () => {
  const { team, connection, state } = await teamWithConnection();
  await send(connection);
  await sendJunk(connection);
  expect(await state()).toMatchObject({ health: "healthy", problems: [{ kind: "unsigned_requests" }] });
  expect(await banners(team)).toEqual([]);

  await sendUnderWrongSecret(connection);
  await sendJunk(connection);
  expect((await state()).health).toBe("rejecting");
  expect(await banners(team)).toEqual(["rejections"]);
  expect(await team.list("/rejections?junk=false")).toMatchObject([{ junk: false, cause: "signature_mismatch" }]);
  expect(await team.list("/rejections?junk=true")).toMatchObject([{ junk: true }, { junk: true }]);
});

test("a connection without signatures cannot tell junk, so its rejections count", async () => {
  const { team, connection } = await teamWithConnection({
    secret: undefined,
    unsigned: true,
    allowedAddresses: ["192.0.2.1"],
  });
  await sendJunk(connection);
  expect(await banners(team)).toEqual(["rejections"]);
});

test("many problems of one kind do not push another kind off the overview", async () => {
  const team = await t.team();
  for (let count = 0; count < 20; count++) await sendUnderWrongSecret(await team.connection());
  await sendJunk(await team.connection());
  const { data, total } = (await team.get("/overview")).attention;
  expect(total).toBe(21);
  expect(data.map(({ kind }) => kind)).toEqual([...Array(19).fill("rejections"), "unsigned_requests"]);
});

test("an acknowledged problem loses its banner, in this team only, until that is taken back", async () => {
  const { team, connection, state } = await teamWithConnection();
  await sendUnderWrongSecret(connection);
  const problem = { kind: "rejections", subjectId: connection.id };
  expect((await (await t.team()).raw("POST", "/overview/acknowledge", problem)).status).toBe(404);
  expect(await team.post("/overview/acknowledge", problem)).toEqual({ count: 1 });
  expect(await banners(team)).toEqual([]);
  expect(await state()).toMatchObject({ health: "rejecting", problems: [{ ...problem, acknowledged: true }] });

  await team.post("/overview/acknowledge", { ...problem, acknowledged: false });
  expect(await banners(team)).toEqual(["rejections"]);
  const entries = await t.hub
    .sql`select action from audit_entries where team_id = ${team.id} and action like 'problem%' order by id`;
  expect(entries.map(({ action }) => action)).toEqual(["problem.acknowledged", "problem.unacknowledged"]);
});

test("after a day, a problem gets its banner back only if it happened again", async () => {
  const { team, connection } = await teamWithConnection();
  await sendUnderWrongSecret(connection);
  await team.post("/overview/acknowledge", { kind: "rejections" });
  await t.hub.sql`update acknowledgements set at = at - interval '25 hours' where team_id = ${team.id}`;
  await t.hub.sql`update rejections set received_at = received_at - interval '25 hours' where team_id = ${team.id}`;
  expect(await banners(team)).toEqual([]);
  await sendUnderWrongSecret(connection);
  expect(await banners(team)).toEqual(["rejections"]);
});

test("an alert that starts later ends an acknowledgement", async () => {
  const { team, connection } = await teamWithConnection();
  await sendUnderWrongSecret(connection);
  await team.post("/overview/acknowledge", { kind: "rejections" });
  await sendUnderWrongSecret(connection);
  expect(await banners(team)).toEqual([]);
  for (let sent = 2; sent < 5; sent++) await sendUnderWrongSecret(connection);
  await until("the banner", async () => (await banners(team)).includes("rejections"));
  expect(await team.list("/alerts")).toMatchObject([{ kind: "rejection_burst" }]);
});
