import { expect, test } from "vitest";
import { listFailures } from "@/lib/services/failures/list";
import { request } from "@/tests/support/client";
import { send, useHub } from "@/tests/support/hub";

const t = useHub();

async function sendUntil(team, connection, status: string, body?) {
  const { id } = (await send(connection, body)).json;
  await team.delivery(id, status);
  return id;
}

test("groups deliveries by their last response, each with a sample, its list and its fix", async () => {
  const team = await t.team();
  const { connection, destination, sink } = await team.pipe({ destination: { retrySchedule: [3600] } });
  const ids = [];
  for (const status of [503, 401, 503]) {
    sink.respond = (_, response) => void response.writeHead(status).end(`Cannot POST ${new URL(sink.url).pathname}`);
    ids.push(await sendUntil(team, connection, "retrying"));
  }
  const groups = await team.list("/overview/failures");
  const page = `/t/${team.id}/destinations/${destination.id}`;
  expect(groups).toMatchObject([
    {
      cause: "503 Service Unavailable",
      total: { count: 2, more: false },
      failed: 0,
      sample: { id: ids[2], detail: `Cannot POST ${new URL(sink.url).pathname}` },
      fix: { path: `${page}?action=retry` },
    },
    { cause: "401 Unauthorized", total: { count: 1 }, sample: { id: ids[1] }, fix: { path: `${page}/edit` } },
  ]);
  const listed = await team.list(groups[0].listPath.replace(`/t/${team.id}`, ""));
  expect(listed.map(({ id }) => id)).toEqual([ids[2], ids[0]]);
  const forViewer = await listFailures({ ...team.context, masksUrls: true }, {});
  expect(forViewer.data[0].sample.detail).toBe("Cannot POST /…");
  expect(await (await t.team()).list(`/overview/failures?destinationId=${destination.id}`)).toEqual([]);

  sink.respond = () => 200;
  await team.post(`/destinations/${destination.id}/retry`);
  for (const id of ids) await team.delivery(id, "succeeded");
  expect(await team.get("/overview/failures")).toEqual({ data: [], total: 0 });
});

test("a transform's errors are one group, whatever they say, and are fixed on the event that failed", async () => {
  const team = await t.team();
  const { connection, route } = await team.pipe({
    destination: { retrySchedule: [] },
    route: { transform: "function transform(event) { throw new Error(event.body.word); }" },
  });
  await sendUntil(team, connection, "failed", { word: "one" });
  const id = await sendUntil(team, connection, "failed", { word: "two" });
  expect(await team.list("/overview/failures")).toMatchObject([
    {
      kind: "transform",
      total: { count: 2 },
      failed: 2,
      sample: { detail: expect.stringContaining("two") },
      fix: { path: `/t/${team.id}/routes/${route.id}?eventId=${id}` },
    },
  ]);
});

test("keeps junk apart from a wrong secret, and after it", async () => {
  const team = await t.team();
  const connection = await team.connection();
  await send(connection, {}, { secret: "another" });
  for (const body of ["a", "b"]) await request(connection.url, { body });
  expect(await team.list(`/overview/failures?connectionId=${connection.id}`)).toMatchObject([
    { kind: "rejection", total: { count: 1 }, fix: { action: "Open secrets" } },
    { kind: "junk", total: { count: 2 } },
  ]);
});

test("a long list of dead letters is counted only up to its cap", async () => {
  const team = await t.team();
  const { destination, route } = await team.pipe();
  await t.hub.sql`
    with made as (
      insert into deliveries (id, team_id, event_id, destination_id, route_id, status)
      select 'dlv_' || n, ${team.id}, 'evt_' || n, ${destination.id}, ${route.id}, 'failed' from generate_series(1, 5100) n
      returning id)
    insert into attempts (delivery_id, number, team_id, trigger, started_at, duration_ms, succeeded, error)
    select id, 1, ${team.id}, 'scheduled', now(), 1, false, 'Timed out after ' || length(id) || ' s.' from made`;
  expect(await team.list("/overview/failures")).toMatchObject([
    { kind: "no_response", total: { count: 5000, more: true }, fix: { action: "Send what was missed" } },
  ]);
});
