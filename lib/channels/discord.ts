import { inertMessage, linesWithin } from "./inert";
import { byWebhookUrl, postJson, waitInBody } from "./request";
import type { Channel, Fields } from "./types";

const MAX_CONTENT_LENGTH = 2000;
const SUPPRESS_EMBEDS = 4;
const OWN_HOST = /(^|\.)discord(app)?\.com$/;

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
    return postJson(urlOf(fields), {
      content: linesWithin(MAX_CONTENT_LENGTH, `**${escape(title)}**`, details, `<${link}>`),
      allowed_mentions: { parse: [] },
      flags: SUPPRESS_EMBEDS,
    });
  },

  retryAfterSeconds: waitInBody("retry_after"),
};
