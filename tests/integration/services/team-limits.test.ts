import { expect, test } from "vitest";
import { MAX_CONNECTIONS, MAX_DESTINATIONS, MAX_ROUTES_PER_CONNECTION } from "@/lib/services/team-limits";
import { useHub } from "@/tests/support/hub";

const t = useHub({}, { started: false });
const url = "http://127.0.0.1:9/hook";

/** Inserts copies of a row. The `unique` columns get the copy's number appended. */
function copy(table, id, count, unique = ["id"]) {
  const changes = unique.map((column) => `'${column}', r.${column} || n`).join(", ");
  return t.hub.sql.unsafe(`
    insert into ${table} select copied.* from ${table} r, generate_series(1, ${count}) n,
      jsonb_populate_record(r, jsonb_build_object(${changes})) copied
    where r.id = '${id}'`);
}

const refusals = async (calls) =>
  (await Promise.all(calls)).filter(({ status }) => status !== 201).map(({ json }) => json.error.message);

test("of two connections at once only one takes the last place, and deleting one makes room", async () => {
  const team = await t.team();
  const { id } = await team.connection();
  await copy("connections", id, MAX_CONNECTIONS - 2, ["id", "token"]);
  const create = () => team.raw("POST", "/connections", { name: "One more", provider: "github" });
  expect(await refusals([create(), create()])).toEqual([expect.stringContaining("limit of 10,000 connections")]);
  await (await t.team()).connection();
  await team.delete(`/connections/${id}`);
  expect(await refusals([create()])).toEqual([]);
});

test("a connection's routes and a team's destinations are limited, listeners included", async () => {
  const team = await t.team();
  const [connection, free] = [await team.connection(), await team.connection()];
  const [first, second] = [await team.destination(url, { connectionId: connection.id }), await team.destination(url)];
  await copy("destinations", first.id, MAX_DESTINATIONS - 2);
  const [route] = await team.list("/routes");
  await copy("routes", route.id, MAX_ROUTES_PER_CONNECTION - 1, ["id", "destination_id"]);
  expect(
    await refusals([
      team.raw("POST", "/routes", { connectionId: connection.id, destinationId: second.id }),
      team.raw("POST", "/destinations", { name: "One more", url }),
      team.raw("POST", "/listeners", { name: "Laptop", connectionId: free.id, secret: `whsec_${"A".repeat(43)}=` }),
    ]),
  ).toEqual(
    ["500 routes", "10,000 destinations", "10,000 destinations"].map((limit) =>
      expect.stringContaining(`limit of ${limit}`),
    ),
  );
});
