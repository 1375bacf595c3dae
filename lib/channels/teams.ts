import { parseJson, textAt } from "@/lib/base/json";
import { inertMessage } from "./inert";
import { byWebhookUrl, postJson } from "./request";
import type { Channel } from "./types";

const webhook = byWebhookUrl("The URL that the workflow shows once it is saved, with its whole query.");

/** The error codes that mean that the workflow takes no message, with what the user can do about each. */
const WORKFLOW_ERRORS = new Map([
  ["WorkflowTriggerIsNotEnabled", "It is turned off, suspended or deleted. Turn it on, or save another's URL here."],
  ["WorkflowNotFound", "Create another workflow, and save its URL here."],
  ["AuthorizationFailed", "Copy its whole URL again, and save it here."],
  ["DirectApiAuthorizationRequired", "Let anyone trigger it, save its whole URL here, and check its owner's licence."],
]);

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

  // The status alone does not tell: a workflow that is turned off responds with 400, as it does to a bad message.
  refusal({ statusCode, body }) {
    if (statusCode >= 500) return undefined;
    const code = textAt(parseJson(body.toString()), "error.code") ?? "";
    const advice = WORKFLOW_ERRORS.get(code);
    if (advice) return { permanent: "destination", reason: `Teams cannot run the workflow (${code}). ${advice}` };
    if (code !== "TriggerInputSchemaMismatch") return undefined;
    return { permanent: "message", reason: `The workflow refused this message (${code}), so it is not retried.` };
  },
};
