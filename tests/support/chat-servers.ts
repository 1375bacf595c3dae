import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";
import { z } from "zod";

// Stand-ins for the chat services, written from the sources in docs/destinations.md. Each takes a part of what the
// real one takes, so a request that passes here is within the published format and limits.

type ChatType = "slack" | "teams" | "discord" | "telegram" | "pagerduty";

type Reply = [status: number, body?: string | object, headers?: Record<string, string>];

interface Service {
  /** What a request's URL must start with. It holds the secret, where the service puts that in the URL. */
  path: string;
  fields(origin: string): Record<string, string>;
  maxBytes?: number;
  format: z.ZodType;
  /** What a person would read. */
  text(body): string;
  accepted(url: URL): Reply;
  throttled(seconds: number): Reply;
  /** Past a `silent` limit, a message is accepted and never shown. */
  limits: { count: number; seconds: number; silent?: boolean }[];
}

const text = (max: number) => z.string().min(1).max(max);
const link = z.url({ protocol: /^https?$/ });

/** Every string under a key named `text`, one a line. */
function textsIn(value: unknown): string {
  const found: string[] = [];
  JSON.stringify(value, (key, item) => (key === "text" && typeof item === "string" && found.push(item), item));
  return found.join("\n");
}

const slackText = (max: number) =>
  z.union([
    z.strictObject({ type: z.literal("plain_text"), text: text(max), emoji: z.boolean().optional() }),
    z.strictObject({ type: z.literal("mrkdwn"), text: text(max), verbatim: z.boolean().optional() }),
  ]);

const slackBlock = z.union([
  z.strictObject({ type: z.literal("section"), text: slackText(3000) }),
  z.strictObject({ type: z.literal("section"), fields: z.array(slackText(2000)).min(1).max(10) }),
  z.strictObject({ type: z.literal("context"), elements: z.array(slackText(3000)).min(1).max(10) }),
]);

const textRun = z.strictObject({
  type: z.literal("TextRun"),
  text: z.string(),
  weight: z.enum(["Default", "Lighter", "Bolder"]).optional(),
  size: z.enum(["Default", "Small", "Medium", "Large", "ExtraLarge"]).optional(),
  isSubtle: z.boolean().optional(),
});

const adaptiveCard = z.strictObject({
  $schema: z.string(),
  type: z.literal("AdaptiveCard"),
  version: z.enum(["1.2", "1.3", "1.4"]),
  body: z.array(
    z.strictObject({
      type: z.literal("RichTextBlock"),
      spacing: z.enum(["None", "Small", "Default", "Medium", "Large"]).optional(),
      inlines: z.array(textRun).min(1),
    }),
  ),
  actions: z.array(z.strictObject({ type: z.literal("Action.OpenUrl"), title: z.string(), url: link })),
});

const BOT_TOKEN = "4242:made-up_BotToken";
const ROUTING_KEY = "madeup".padEnd(32, "0");
const pagerdutyEvent = { routing_key: z.literal(ROUTING_KEY), dedup_key: text(255) };

const byUrl = (path: string) => ({ path, fields: (origin: string) => ({ url: origin + path }) });

const SERVICES: Record<ChatType, Service> = {
  slack: {
    ...byUrl("/services/T0/B0/made-up-slack-secret"),
    format: z.strictObject({
      text: text(4000),
      mrkdwn: z.boolean().optional(),
      unfurl_links: z.boolean().optional(),
      unfurl_media: z.boolean().optional(),
      blocks: z.array(slackBlock).max(50),
    }),
    text: (body) => textsIn(body.blocks),
    accepted: () => [200, "ok"],
    throttled: (seconds) => [429, "rate_limited", { "retry-after": String(seconds) }],
    limits: [{ count: 1, seconds: 1 }],
  },
  teams: {
    ...byUrl("/workflows/0/triggers/manual/paths/invoke?sp=%2Ftriggers%2Fmanual%2Frun&sig=made-up-teams-secret"),
    maxBytes: 28_000,
    format: z.strictObject({
      type: z.literal("message"),
      attachments: z
        .array(
          z.strictObject({
            contentType: z.literal("application/vnd.microsoft.card.adaptive"),
            contentUrl: z.null(),
            content: adaptiveCard,
          }),
        )
        .min(1),
    }),
    text: (body) =>
      body.attachments[0].content.body.map(({ inlines }) => inlines.map((run) => run.text).join("")).join("\n"),
    accepted: () => [202],
    throttled: (seconds) => [429, { error: { code: "Throttled" } }, { "retry-after": String(seconds) }],
    limits: [
      { count: 4, seconds: 1 },
      { count: 25, seconds: 300, silent: true },
    ],
  },
  discord: {
    ...byUrl("/api/webhooks/1/made-up-discord-secret"),
    format: z.strictObject({
      content: text(2000),
      allowed_mentions: z.strictObject({ parse: z.array(z.enum(["roles", "users", "everyone"])) }).optional(),
      flags: z.literal([0, 4, 4096, 4100]).optional(),
    }),
    text: (body) => body.content,
    accepted: (url) => (url.searchParams.get("wait") === "true" ? [200, { id: "1" }] : [204]),
    throttled: (seconds) => [429, { retry_after: seconds, global: false }, { "retry-after": String(seconds) }],
    limits: [
      { count: 5, seconds: 2 },
      { count: 30, seconds: 60 },
    ],
  },
  telegram: {
    path: `/bot${BOT_TOKEN}/sendMessage`,
    fields: (baseUrl) => ({ baseUrl, botToken: BOT_TOKEN, chatId: "-1004242" }),
    format: z
      .strictObject({
        chat_id: z.literal(["-1004242", -1004242]),
        message_thread_id: z.int().optional(),
        text: text(4096),
        entities: z.array(z.strictObject({ type: z.literal("bold"), offset: z.int().min(0), length: z.int().min(1) })),
        link_preview_options: z.strictObject({ is_disabled: z.boolean() }).optional(),
      })
      .refine((body) => body.entities.every(({ offset, length }) => offset + length <= body.text.length)),
    text: (body) => body.text,
    accepted: () => [200, { ok: true, result: { message_id: 1 } }],
    throttled: (seconds) => [429, { ok: false, error_code: 429, parameters: { retry_after: seconds } }],
    limits: [
      { count: 1, seconds: 1 },
      { count: 20, seconds: 60 },
    ],
  },
  pagerduty: {
    path: "/v2/enqueue",
    fields: (baseUrl) => ({ baseUrl, routingKey: ROUTING_KEY }),
    maxBytes: 512_000,
    format: z.discriminatedUnion("event_action", [
      z.strictObject({ ...pagerdutyEvent, event_action: z.literal(["acknowledge", "resolve"]) }),
      z.strictObject({
        ...pagerdutyEvent,
        event_action: z.literal("trigger"),
        payload: z.strictObject({
          summary: text(1024),
          source: z.string().min(1),
          severity: z.enum(["critical", "error", "warning", "info"]),
          custom_details: z.record(z.string(), z.unknown()).optional(),
        }),
        client: z.string().optional(),
        client_url: link.optional(),
        links: z.array(z.strictObject({ href: link, text: z.string().optional() })).optional(),
      }),
    ]),
    text: ({ payload }) =>
      payload
        ? [payload.summary, ...Object.entries(payload.custom_details ?? {}).map((fact) => fact.join(": "))].join("\n")
        : "",
    accepted: () => [202, { status: "success" }],
    throttled: () => [429],
    limits: [{ count: 120, seconds: 60 }],
  },
};

/** Undefined unless it is JSON in valid UTF-8, with no half of a surrogate pair in it. */
function readJson(bytes: Buffer): unknown {
  try {
    return JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(bytes), (_, value) => {
      if (typeof value === "string" && !value.isWellFormed()) throw new Error("Not Unicode");
      return value;
    });
  } catch {
    return undefined;
  }
}

/**
 * A local server for one kind of destination. Create the destination with `{ name, type, ...server.fields }`.
 * Given a clock, in milliseconds, it also holds the sender to the service's rate limits by that clock.
 */
export async function startChatServer(type: ChatType, clock?: () => number) {
  const service = SERVICES[type];
  /** What it accepted. `text` holds zero-width spaces as they were sent. */
  const messages: { text: string; body: ReturnType<typeof JSON.parse>; at: number }[] = [];
  /** The status of each request that it did not. */
  const refusals: number[] = [];
  let throttle = { times: 0, seconds: 0 };

  function respond(url: string, contentType: string, bytes: Buffer): Reply {
    if (!url.startsWith(service.path)) return [404, "No such hook"];
    if (throttle.times-- > 0) return service.throttled(throttle.seconds);
    if (bytes.length > (service.maxBytes ?? Infinity)) return [413, "Too large"];
    if (!contentType.startsWith("application/json")) return [400, "Not JSON"];
    const { data: body, error } = service.format.safeParse(readJson(bytes));
    if (error) return [400, z.prettifyError(error)];
    const at = (clock ?? Date.now)();
    const freeAt = ({ count, seconds }) => (messages.at(-count)?.at ?? -Infinity) + seconds * 1000;
    const reached = clock && service.limits.find((limit) => freeAt(limit) > at);
    if (reached && !reached.silent) return service.throttled(Math.ceil((freeAt(reached) - at) / 1000));
    if (!reached) messages.push({ text: service.text(body), body, at });
    return service.accepted(new URL(url, origin));
  }

  const server = createServer(async (request, response) => {
    const bytes = await buffer(request).catch(() => Buffer.alloc(0));
    const [status, body = "", headers] =
      request.method === "POST" ? respond(request.url!, request.headers["content-type"] ?? "", bytes) : [405];
    if (status >= 300) refusals.push(status);
    const isText = typeof body === "string";
    response.writeHead(status, { "content-type": isText ? "text/plain" : "application/json", ...headers });
    response.end(isText ? body : JSON.stringify(body));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;

  return {
    fields: service.fields(origin),
    messages,
    refusals,
    /** Gives the next requests the service's own rate-limit response. */
    throttle(seconds: number, times = 1) {
      throttle = { times, seconds };
    },
    async close() {
      server.close().closeAllConnections();
      await once(server, "close");
    },
  };
}
