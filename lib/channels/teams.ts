import { inertMessage } from "./inert";
import { byWebhookUrl, postJson } from "./request";
import type { Channel } from "./types";

const webhook = byWebhookUrl("The URL that the workflow shows once it is saved, with its whole query.");

/** A TextBlock or a FactSet would read its text as Markdown. A TextRun does not. */
const paragraph = (runs: object[], spacing: string) => ({
  type: "RichTextBlock",
  spacing,
  inlines: runs.map((run) => ({ type: "TextRun", ...run })),
});

export const teams: Channel = {
  type: "teams",
  name: "Microsoft Teams",
  steps: [
    "In Teams, open the channel's menu and choose Workflows.",
    "Pick the template that posts to a channel when a webhook request is received, and let anyone trigger it.",
    "Save the workflow and copy its URL.",
  ],
  ...webhook,
  // A workflow responds with 202 before it posts, and may post only 25 cards in five minutes. It drops the excess
  // without a 429.
  rate: { count: 24, seconds: 300 },

  render(message, fields) {
    const { title, facts, link } = inertMessage(message);
    const content = {
      $schema: "http://adaptivecards.io/schemas/adaptive-card.json",
      type: "AdaptiveCard",
      version: "1.4",
      body: [
        paragraph([{ text: title, weight: "Bolder", size: "Medium" }], "None"),
        ...facts.map(([label, value]) => paragraph([{ text: `${label}: `, isSubtle: true }, { text: value }], "Small")),
      ],
      actions: [{ type: "Action.OpenUrl", title: "Open in Hookyard", url: link }],
    };
    return postJson(webhook.urlOf(fields), {
      type: "message",
      attachments: [{ contentType: "application/vnd.microsoft.card.adaptive", contentUrl: null, content }],
    });
  },
};
