import { expect, test } from "vitest";
import { createLog } from "@/lib/base/log";
import { withConnection } from "@/lib/db/connect";
import { healthResponse, livenessResponse, metricsResponse } from "@/lib/http/operations";
import { SECRET, send, useHub } from "@/tests/support/hub";
import { until } from "@/tests/support/until";

const METRICS_TOKEN = "a-token-for-the-metrics";
const lines: string[] = [];
const t = useHub(
  { METRICS_TOKEN },
  { overrides: { log: createLog("debug", { write: (line) => void lines.push(line) }) } },
);

const metrics = (token?: string, hub = t.hub) =>
  metricsResponse(hub, new Request(t.url, { headers: token ? { authorization: `Bearer ${token}` } : {} }));

test("metrics need their token, and count what happened", async () => {
  const team = await t.team();
  await team.delivery((await send((await team.pipe()).connection)).json.id, "succeeded");
  await send((await team.pipe({ destination: { status: "paused" } })).connection);
  expect([(await metrics()).status, (await metrics("wrong")).status]).toEqual([401, 401]);
  expect(
    (await metrics(METRICS_TOKEN, { ...t.hub, settings: { ...t.hub.settings, METRICS_TOKEN: undefined } })).status,
  ).toBe(404);
  expect((await (await metrics(METRICS_TOKEN)).text()).split("\n")).toEqual(
    expect.arrayContaining([
      'hookyard_requests_total{outcome="stored"} 2',
      'hookyard_attempts_total{result="succeeded"} 1',
      "hookyard_waiting_deliveries 1",
      "hookyard_overdue_seconds 0",
    ]),
  );
});

test("while the database refuses writes the hub is live but not ready, responds with 503, and logs nothing private", async () => {
  const { connection, sink } = await (await t.team()).pipe();
  const setReadOnly = (value: string) =>
    withConnection(t.databaseUrl, async (sql) => {
      await sql`set default_transaction_read_only = off`;
      await sql.unsafe(
        `alter database ${new URL(t.databaseUrl).pathname.slice(1)} set default_transaction_read_only = ${value}`,
      );
      await sql`select pg_terminate_backend(pid) from pg_stat_activity where datname = current_database() and pid <> pg_backend_pid()`;
    });
  const health = async () => (await healthResponse(Promise.resolve(t.hub))).status;

  await setReadOnly("on");
  await until("the hub not to be ready", async () => (await health()) === 503);
  expect(livenessResponse().status).toBe(200);
  for (let times = 0; times < 3; times++)
    expect((await send(connection, { private: "payload-text" })).status).toBe(503);

  await setReadOnly("off");
  await until("the hub to be ready", async () => (await health()) === 200);
  await until("an event to be stored", async () => (await send(connection)).status === 200);
  await sink.got(1);
  expect(lines.map((line) => JSON.parse(line).msg)).toContain("a request could not be stored, so the response was 503");
  for (const secret of ["payload-text", SECRET, connection.url.split("/").at(-1)])
    expect(lines.join()).not.toContain(secret);
});
