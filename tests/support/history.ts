import { createHmac, randomUUID } from "node:crypto";
import { request, SECRET, type ApiClient } from "./client";
import { startDestination } from "./destination";
import { until } from "./until";

// Browser tests use this file too, so it imports nothing from Vitest.

/** Posts as EasyPost does. Each function gives the ids of the events. */
function senderTo(url: string) {
  async function postBytes(body: string | Buffer, headers = {}, rest = ""): Promise<string> {
    const signature = `hmac-sha256-hex=${createHmac("sha256", SECRET).update(body).digest("hex")}`;
    const signed = { "content-type": "application/json", "x-hmac-signature": signature, ...headers };
    const { status, text, json } = await request(url + rest, { headers: signed, body });
    if (status !== 200) throw new Error(`The event got status ${status}: ${text}`);
    return json.id;
  }
  const post = (type = "batch.created", result = {}, headers = {}) =>
    postBytes(JSON.stringify({ id: randomUUID(), description: type, result }), headers);
  async function postMany(count: number) {
    const ids: string[] = [];
    while (ids.length < count) {
      ids.push(...(await Promise.all(Array.from({ length: Math.min(20, count - ids.length) }, () => post()))));
    }
    return ids.sort();
  }
  return { post, postBytes, postMany };
}

/** Builds a team's history through the API, and waits for it. */
export function historyBuilder(api: ApiClient) {
  /** Of the events that match. */
  const ids = async (filter: Record<string, string>): Promise<string[]> =>
    (await api.list(`/events?${new URLSearchParams(filter)}`)).map(({ id }) => id);
  return {
    api,
    ids,

    async connection(name = "Parcels") {
      const { id, url } = await api.connection("easypost", { name, secret: SECRET });
      return { id: id as string, ...senderTo(url) };
    },

    /** A destination with a running server. It gets one attempt, unless `fields` say otherwise. */
    async receiving(fields = {}, status = 200) {
      const server = await startDestination(() => status);
      const { id } = await api.destination(server.url, { name: "Orders", retrySchedule: [], ...fields });
      return {
        id: id as string,
        url: server.url,
        respondWith(next: number | Promise<number>, body?: string) {
          server.respond = async (_, response) => void response.writeHead(await next).end(body);
        },
        eventIds: () => server.calls.map(({ headers }) => headers["webhook-id"]),
        bodies: () => server.calls.map(({ body }) => JSON.parse(body.toString())),
      };
    },

    /** The event's delivery to the destination, once it has had that many attempts and none is due. */
    attempted: (eventId: string, destinationId: string, attempts = 1) =>
      until(`attempt ${attempts} of ${eventId}`, async () => {
        const [found] = await api.list(`/deliveries?eventId=${eventId}&destinationId=${destinationId}`);
        const delivery = found && (await api.get(`/deliveries/${found.id}`));
        return delivery?.attemptCount >= attempts && (delivery.waiting?.reason ?? "retry") === "retry" && delivery;
      }),

    /** The ids that a search finds, once it finds that many. */
    found: (q: string, count = 1) =>
      until(`the search for ${q}`, () => ids({ q }).then((found) => found.length >= count && found)),
  };
}
