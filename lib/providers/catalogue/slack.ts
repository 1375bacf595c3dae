import { textAt } from "@/lib/base/json";
import { sameFields } from "../deduplication";
import type { Provider } from "../definition";
import { signature } from "../schemes/signature";

export const slack: Provider = {
  id: "slack",
  name: "Slack",
  docsUrl: "https://docs.slack.dev/apis/events-api/",
  group: "common",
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
    "Slash commands and interactions are also verified and accepted. Their type is `unknown`.",
    "Slack has many more event types than those listed.",
  ],

  scheme: signature({
    header: "X-Slack-Signature",
    prefix: "v0=",
    signs: "v0:{timestamp}:{body}",
    timestampHeader: "X-Slack-Request-Timestamp",
  }),
  type: "event.type",
  deduplication: sameFields("event_id"),
  handshake({ payload }) {
    const challenge = textAt(payload.json, "type") === "url_verification" && textAt(payload.json, "challenge");
    return challenge ? { contentType: "application/json", body: JSON.stringify({ challenge }) } : undefined;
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
  },
  sample(type, make) {
    const event = { type, user: "U0TEST", channel: "C0TEST", event_ts: `${make.seconds}.000100` };
    return {
      body: { type: "event_callback", team_id: "T0TEST", event_id: make.id("Ev"), event_time: make.seconds, event },
    };
  },
};
