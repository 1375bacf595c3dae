import { inertMessage } from "./inert";
import { byWebhookUrl, postJson } from "./request";
import type { Channel } from "./types";

const webhook = byWebhookUrl("It starts with https://hooks.slack.com/services/.");

/** The errors that mean that the webhook cannot post any message, with what the user can do about each. */
const WEBHOOK_ERRORS: [RegExp, string][] = [
  [/^(no_service|no_service_id|no_active_hooks|invalid_token)$/, "Add the webhook again, and save its new URL here."],
  [/^(channel_is_archived|channel_not_found|user_not_found)$/, "Restore its channel, or add a webhook for another."],
  [/^(action_prohibited|posting_to_general_channel_denied)$/, "Ask an admin of the workspace to let it post."],
  [/^(no_team|team_disabled)$/, "Its workspace is no longer active."],
];
const MESSAGE_ERROR = /^(invalid_payload|invalid_blocks(_format)?|no_text|too_many_attachments)$/;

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

  refusal({ statusCode, body }) {
    if (statusCode >= 500) return undefined;
    const code = body.toString().trim();
    const advice = WEBHOOK_ERRORS.find(([pattern]) => pattern.test(code))?.[1];
    if (advice) return { permanent: "destination", reason: `Slack refused the webhook (${code}). ${advice}` };
    if (!MESSAGE_ERROR.test(code)) return undefined;
    return { permanent: "message", reason: `Slack refused this message (${code}), so it is not retried.` };
  },
};
