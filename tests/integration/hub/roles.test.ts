import { afterAll, beforeAll, expect, test } from "vitest";
import { readSettings } from "@/lib/base/settings";
import { serveWithoutWeb } from "@/lib/http/without-web";
import { request, send, startHub, useHub, type TestHub } from "../../support/hub";
import { removeFolder, scratchFolder } from "../../support/postgres";
import { quiet, until } from "../../support/until";

const spoolDir = scratchFolder();
const METRICS_TOKEN = "a-token-for-the-metrics";
const web = useHub({ ROLES: "web", SPOOL_DIR: spoolDir });
const others: TestHub[] = [];
let receiver: TestHub;

async function start(ROLES: string, env = {}) {
  others.push(await startHub({ DATABASE_URL: web.databaseUrl, SPOOL_DIR: spoolDir, METRICS_TOKEN, ROLES, ...env }));
  return others.at(-1);
}
const get = ({ hub }: TestHub, path: string, headers = {}) =>
  serveWithoutWeb(hub, new Request(`http://localhost${path}`, { headers }));

beforeAll(async () => void (receiver = await start("receive")));
afterAll(async () => {
  await Promise.all(others.map((each) => each.stop()));
  removeFolder(spoolDir);
});

test("ROLES takes a list or all, and names the choices when it is wrong", () => {
  const all = ["receive", "deliver", "web", "background"];
  expect(readSettings({}).ROLES).toEqual(all);
  expect(readSettings({ ROLES: "all" }).ROLES).toEqual(all);
  expect(readSettings({ ROLES: "web, deliver" }).ROLES).toEqual(["web", "deliver"]);
  for (const ROLES of ["worker", ",", "web deliver"]) {
    expect(() => readSettings({ ROLES })).toThrow(/^ROLES must list some of receive, deliver, web and background/);
  }
});

test("a process without receive stores nothing, asks for a retry, and is not ready", async () => {
  const team = await web.team();
  const response = await send(await team.connection());
  expect([response.status, response.headers["retry-after"]]).toEqual([503, "5"]);
  expect(response.json.error.message).toContain("ROLES");
  expect(await team.list("/events")).toEqual([]);
  expect([(await get(web, "/api/ready")).status, (await get(web, "/api/health")).status]).toEqual([503, 200]);
  expect([web.hub.spool, receiver.hub.spool]).toEqual([null, expect.anything()]);
});

test("a process without web serves its checks and metrics, and nothing else", async () => {
  for (const path of ["/api/live", "/api/health", "/api/ready"]) expect((await get(receiver, path)).status).toBe(200);
  for (const path of ["/", "/api/v1/events", "/api/inngest"]) expect((await get(receiver, path)).status).toBe(404);
  expect((await get(receiver, "/api/metrics")).status).toBe(401);
  const metrics = await get(receiver, "/api/metrics", { authorization: `Bearer ${METRICS_TOKEN}` });
  expect(await metrics.text()).toContain("hookyard_requests_total");
  expect((await request(`${receiver.url}/api/v1/events`, { method: "TRACE" })).status).toBe(400);
});

test("only a process with deliver runs Inngest's functions", async () => {
  const other = await start("web", { INNGEST_DEV: "1", INNGEST_BASE_URL: web.url });
  const response = await get(other, "/api/inngest");
  expect([response.status, (await response.json()).error.message]).toEqual([503, expect.stringContaining("deliver")]);
});

test("each step of an event waits for a process with its role", async () => {
  const team = await web.team();
  const { connection, sink } = await team.pipe();
  const url = connection.url.replace(web.url, receiver.url);
  const search = (word: string) => team.list(`/events?q=${word}`);

  expect((await send({ url }, { word: "first" })).status).toBe(200);
  await quiet();
  expect([sink.calls.length, await search("first")]).toEqual([0, []]);

  const background = await start("background");
  await until("the search", async () => (await search("first")).length === 1);
  await quiet();
  expect(sink.calls).toHaveLength(0);
  await others.splice(others.indexOf(background), 1)[0].stop();

  await start("deliver");
  await team.delivery((await send({ url }, { word: "second" })).json.id, "succeeded");
  await until("both events", () => sink.calls.length === 2);
  await quiet();
  expect(await search("second")).toEqual([]);
});
