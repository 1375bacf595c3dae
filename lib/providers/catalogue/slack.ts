import { parseJson, textAt, type JsonObject } from "@/lib/base/json";
import type { Payload } from "@/lib/base/payload";
import { sameFields } from "../deduplication";
import type { Provider } from "../definition";
import { emptyResponse, jsonResponse } from "../responses";
import { signature } from "../schemes/signature";

const INTERACTIONS = ["block_actions", "view_submission", "view_closed", "shortcut", "message_action"];
const FORM = { "content-type": "application/x-www-form-urlencoded" };

/** An interaction is a form whose `payload` is JSON, and a slash command is a plain form. */
function typeOfForm({ form }: Payload): string | undefined {
  return textAt(parseJson(textAt(form, "payload") ?? ""), "type") ?? (textAt(form, "command") && "slash_command");
}

export const slack: Provider = {
  id: "slack",
  name: "Slack",
  docsUrl: "https://docs.slack.dev/apis/events-api/",
  group: "messaging",
  reports: "Messages, mentions and other events of a workspace, through the Events API.",
  setup: {
    where: "The app's settings at api.slack.com/apps → Event Subscriptions",
    steps: [
      "Copy the app's signing secret from Basic Information, and save it on the connection.",
      "Turn events on, and enter the URL as Request URL. Hookyard responds to Slack's challenge.",
      "Subscribe to events, and install the app again if Slack asks.",
    ],
  },
  secret: { name: "Signing Secret", where: "In the app's settings, under Basic Information → App Credentials." },
  timeoutSeconds: 3,
  retries: { policy: "3 retries: at once, after 1 min and after 5 min.", keepsTrying: "about 6 minutes" },
  stopsSending: {
    when: "Events are turned off when more than 95% of them fail within an hour.",
    resume: "Turn events on again under Event Subscriptions in the app's settings.",
  },
  notes: [
    "Hookyard responds to the `url_verification` challenge, and does not store it as an event.",
    "Slash commands and interactions get an empty 200, which closes a modal and posts nothing. Respond through their `response_url`.",
    "Slack has many more event types than those listed.",
  ],

  scheme: signature({
    header: "X-Slack-Signature",
    prefix: "v0=",
    signs: "v0:{timestamp}:{body}",
    timestampHeader: "X-Slack-Request-Timestamp",
  }),
  type: ({ payload }) => textAt(payload.json, "event.type") ?? typeOfForm(payload),
  response: ({ payload }) => (payload.json === undefined ? emptyResponse() : undefined),
  deduplication: sameFields("event_id"),
  handshake({ payload }) {
    const challenge = textAt(payload.json, "type") === "url_verification" && textAt(payload.json, "challenge");
    return challenge ? { ...jsonResponse({ challenge }), evenWithoutSecret: true } : undefined;
  },
  events: {
    app_mention: "A message mentioned the app.",
    message: "A message was posted, changed or deleted.",
    reaction_added: "A message got a reaction.",
    reaction_removed: "A reaction was taken back.",
    member_joined_channel: "A user joined a channel.",
    channel_created: "A channel was created.",
    team_join: "A user joined the workspace.",
    file_shared: "A file was shared.",
    app_home_opened: "A user opened the app's home tab.",
    app_uninstalled: "The workspace removed the app.",
    block_actions: "Someone used a button or a menu.",
    view_submission: "Someone submitted a modal.",
    view_closed: "Someone closed a modal.",
    shortcut: "Someone used a global shortcut.",
    message_action: "Someone used a message shortcut.",
    slash_command: "Someone used a slash command.",
  },
  sample(type, make) {
    const common = { api_app_id: "A0TEST", trigger_id: make.id(), response_url: "https://hooks.slack.example/1" };
    if (type === "slash_command") {
      const command = { command: "/track", text: "1042", team_id: "T0TEST", channel_id: "C0TEST", user_id: "U0TEST" };
      return { body: new URLSearchParams({ ...command, ...common }).toString(), headers: FORM };
    }
    if (INTERACTIONS.includes(type)) {
      const details: JsonObject = type.startsWith("view_")
        ? { view: { id: "V0TEST", type: "modal", callback_id: "track", state: { values: {} } } }
        : { callback_id: "track", actions: [{ type: "button", action_id: "track", value: "1042" }] };
      const payload = JSON.stringify({ type, team: { id: "T0TEST" }, user: { id: "U0TEST" }, ...details, ...common });
      return { body: new URLSearchParams({ payload }).toString(), headers: FORM };
    }
    const ts = `${make.seconds}.000100`;
    const details: JsonObject = type.startsWith("reaction_")
      ? { reaction: "eyes", item: { type: "message", channel: "C0TEST", ts } }
      : { channel: "C0TEST", channel_type: "channel", text: "Where is order 1042?", ts };
    const event = { type, user: "U0TEST", ...details, event_ts: ts };
    const envelope = { team_id: "T0TEST", api_app_id: "A0TEST", event_id: make.id("Ev"), event_time: make.seconds };
    return { body: { type: "event_callback", ...envelope, event } };
  },
};
