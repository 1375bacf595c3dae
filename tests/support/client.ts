/* eslint-disable @typescript-eslint/no-explicit-any -- responses are checked by the tests, not by types */
import { createHmac, randomUUID } from "node:crypto";
import { request as undiciRequest } from "undici";
import { startDestination, type Responder } from "./destination";
import { until } from "./until";

export const SECRET = "a-secret-for-tests";

/** Sends just the headers that it is given, and follows no redirect. */
export async function request(
  url: string,
  { method = "POST", headers = {}, body }: { method?: string; headers?: Record<string, string>; body?: any } = {},
) {
  const res = await undiciRequest(url, { method, headers, body });
  const bytes = Buffer.from(await res.body.arrayBuffer());
  const json: any =
    String(res.headers["content-type"]).startsWith("application/json") && bytes.length > 0 ? parse(bytes) : undefined;
  return {
    status: res.statusCode,
    headers: res.headers as Record<string, string>,
    bytes,
    text: bytes.toString(),
    json,
  };
}

function parse(bytes: Buffer) {
  try {
    return JSON.parse(bytes.toString());
  } catch {
    return undefined;
  }
}

/** Posts to a connection of the `github` provider, which takes any bytes. Each call is a new event unless `id` was used before. */
export function send(
  connection: { url: string },
  body: string | Buffer | object = { ok: true },
  {
    secret = SECRET,
    type = "push",
    id = randomUUID() as string,
    headers = {} as Record<string, string>,
    suffix = "",
  } = {},
) {
  const bytes = typeof body === "string" || Buffer.isBuffer(body) ? body : JSON.stringify(body);
  const signature = `sha256=${createHmac("sha256", secret).update(bytes).digest("hex")}`;
  const own = { "x-hub-signature-256": signature, "x-github-event": type, "x-github-delivery": id };
  return request(connection.url + suffix, {
    headers: { "content-type": "application/json", ...own, ...headers },
    body: bytes,
  });
}

/** One team's API. All but `raw` throw on a response that is not 2xx. */
export function apiClient(origin: string, apiKey: string) {
  const raw = (method: string, route: string, body?: unknown) =>
    request(`${origin}/api/v1${route}`, {
      method,
      headers: { authorization: `Bearer ${apiKey}`, ...(body !== undefined && { "content-type": "application/json" }) },
      body: body === undefined ? undefined : JSON.stringify(body),
    });
  async function call(method: string, route: string, body?: unknown) {
    const res = await raw(method, route, body);
    if (res.status >= 300) throw new Error(`${method} ${route} got status ${res.status}: ${res.text.slice(0, 300)}`);
    return res.json;
  }
  const name = () => `Test ${randomUUID().slice(0, 8)}`;
  const api = {
    apiKey,
    raw,
    get: (route: string) => call("GET", route),
    list: async (route: string): Promise<any[]> => (await call("GET", route)).data,
    post: (route: string, body: unknown = {}) => call("POST", route, body),
    patch: (route: string, body: unknown) => call("PATCH", route, body),
    delete: (route: string) => call("DELETE", route),
    connection: (provider = "github", fields: object = { secret: SECRET }) =>
      api.post("/connections", { name: name(), provider, ...fields }),
    destination: (url: string, fields: object = {}) =>
      api.post("/destinations", { name: name(), type: "http", url, ...fields }),
    /** A connection with `SECRET`, routed to a new destination. */
    async pipe(
      given: { provider?: string; respond?: Responder; connection?: object; destination?: object; route?: object } = {},
    ) {
      const sink = await startDestination(given.respond);
      const connection = await api.connection(given.provider, { secret: SECRET, ...given.connection });
      const destination = await api.destination(sink.url, given.destination);
      const route = await api.post("/routes", {
        connectionId: connection.id,
        destinationId: destination.id,
        ...given.route,
      });
      return { sink, connection, destination, route };
    },
    /** An event's first delivery with its attempts, once it has that status and at least that many. */
    delivery: (eventId: string, status: string, attempts = 0): Promise<any> =>
      until(`a delivery that is ${status}`, async () => {
        const [found] = await api.list(`/deliveries?eventId=${eventId}`);
        const delivery = found?.status === status && (await api.get(`/deliveries/${found.id}`));
        return delivery && delivery.status === status && delivery.attempts.length >= attempts && delivery;
      }),
  };
  return api;
}

export type ApiClient = ReturnType<typeof apiClient>;
