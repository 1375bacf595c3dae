import { inertMessage } from "./inert";
import { byWebhookUrl, postJson } from "./request";
import type { Channel } from "./types";

const webhook = byWebhookUrl("It starts with https://hooks.slack.com/services/.");

const escape = (text: string) => text.replaceAll("&", "&amp;");

/** Slack's markup has no way to escape `*` or `_`, so a payload's text goes only where markup is not read. */
const plain = (text: string) => ({ type: "plain_text", text, emoji: false });

export const slack: Channel = {
  type: "slack",
  name: "Slack",
  steps: [
    "At api.slack.com/apps, create an app for your workspace, or open one that you have.",
    "Under Incoming Webhooks, turn them on, add a webhook and pick its channel.",
    "Copy the webhook's URL.",
  ],
  ...webhook,
  rate: { count: 1, seconds: 1 },

  render(message, fields) {
    const { title, facts, link } = inertMessage(message);
    const details = facts.map(([label, value]) => plain(`${label}: ${value}`));
    return postJson(webhook.urlOf(fields), {
      // Slack shows this text in notifications.
      text: escape(title),
      mrkdwn: false,
      unfurl_links: false,
      unfurl_media: false,
      blocks: [
        { type: "section", text: plain(title) },
        ...(details.length > 0 ? [{ type: "section", fields: details }] : []),
        // This is a link, because a button would need a Slack app that handles clicks.
        { type: "context", elements: [{ type: "mrkdwn", text: `<${escape(link)}|Open in Hookyard>`, verbatim: true }] },
      ],
    });
  },
};
