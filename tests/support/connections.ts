import { useHub } from "./hub";

/** A hub behind a trusted proxy, so that a test can say where a request came from. */
export function useConnections(options = undefined) {
  const t = useHub({ TRUSTED_PROXIES: "127.0.0.1/32" }, options);

  /** An EasyPost connection unless `fields` says otherwise, in a new team unless one is given. */
  async function connect(fields = {}, given = undefined) {
    const team = given ?? (await t.team());
    const { id, url, ...created } = await team.post("/connections", {
      name: "Parcels",
      provider: "easypost",
      ...fields,
    });
    const path = `/connections/${id}`;
    return {
      ...{ team, id, url, path, created },
      get: () => team.get(path),
      patch: (changes) => team.patch(path, changes),
      recover: async () => (await team.post(`${path}/recover`)).recovered,
      events: () => team.list(`/events?connectionId=${id}`),
      rejections: () => team.list(`/rejections?connectionId=${id}`),
      async routeTo(server, route = {}) {
        const destination = await team.destination(server.url);
        await team.post("/routes", { connectionId: id, destinationId: destination.id, ...route });
        return destination.id;
      },
    };
  }

  /** Copies a connection's one kept request under earlier ids, which is quicker than sending thousands. */
  const multiply = (connectionId, copies) => t.hub.sql`
    insert into rejections
    select (json_populate_record(r, json_build_object('id', 'rej_' || lpad(n::text, length(r.id) - 4, '0')))).*
    from rejections r, generate_series(1, ${copies}::int) n where r.connection_id = ${connectionId}`;

  return { t, connect, multiply };
}
