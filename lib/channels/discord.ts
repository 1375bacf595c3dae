import { parseJson, textAt } from "@/lib/base/json";
import { inertMessage, linesWithin } from "./inert";
import { byWebhookUrl, postJson, waitInBody } from "./request";
import type { Channel, Fields, Refusal } from "./types";

const MAX_CONTENT_LENGTH = 2000;
const SUPPRESS_EMBEDS = 4;
const OWN_HOST = /(^|\.)discord(app)?\.com$/;

/** Discord requires this form, with a URL and a version, and may block other clients. */
const userAgent = (link: string) => `DiscordBot (${new URL(link).origin}, 1) Hookyard`;

const disable = (reason: string): Refusal => ({ permanent: "destination", reason });

const escape = (text: string) => text.replace(/[\\*_~`|[\]:]/g, "\\$&");

function urlOf({ url = "" }: Fields): string {
  const target = new URL(url);
  // The URL that Discord provides has no API version. It would get an old one, which gives `retry_after` in
  // milliseconds.
  if (OWN_HOST.test(target.hostname)) target.pathname = target.pathname.replace(/^\/api\/(v\d+\/)?/, "/api/v10/");
  // Without `wait`, Discord responds with 204 even for a message that it then fails to save.
  target.searchParams.set("wait", "true");
  return target.href;
}

export const discord: Channel = {
  type: "discord",
  name: "Discord",
  steps: [
    "In the channel's settings, open Integrations, then Webhooks, and add a webhook.",
    "Copy the webhook's URL. To post in a thread or a forum post, add ?thread_id= and its id.",
  ],
  ...byWebhookUrl("It starts with https://discord.com/api/webhooks/."),
  urlOf,
  rate: { count: 30, seconds: 60 },

  render(message, fields) {
    const { title, facts, link } = inertMessage(message);
    const details = facts.map(([label, value]) => `**${escape(label)}:** ${escape(value)}`);
    const post = postJson(urlOf(fields), {
      content: linesWithin(MAX_CONTENT_LENGTH, `**${escape(title)}**`, details, `<${link}>`),
      allowed_mentions: { parse: [] },
      flags: SUPPRESS_EMBEDS,
    });
    return { ...post, headers: { ...post.headers, "user-agent": userAgent(link) } };
  },

  retryAfterSeconds: waitInBody("retry_after"),

  // Discord restricts an address that keeps using a dead webhook, and that would affect every team of the hub.
  refusal({ statusCode, body }) {
    if (statusCode === 404)
      return disable("Discord no longer has this webhook. Create another, and save its URL here.");
    if (statusCode === 401)
      return disable("Discord refused the webhook's token. Copy its URL again, and save it here.");
    if (statusCode !== 400) return undefined;
    const json = parseJson(body.toString());
    const said = textAt(json, "message") ?? "Bad Request";
    // Code 10003 is an unknown channel or thread, and 220001 is a forum channel without a thread.
    if (["10003", "220001"].includes(textAt(json, "code") ?? "")) {
      return disable(`Discord cannot post there (${said}). Check the thread_id in the webhook's URL.`);
    }
    return { permanent: "message", reason: `Discord refused this message (${said}), so it is not retried.` };
  },
};
