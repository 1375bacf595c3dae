import { isJsonObject, textAt, valueAt, type JsonObject } from "@/lib/base/json";
import { sameUnsignedHeader } from "../deduplication";
import type { Provider } from "../definition";
import { headerOf } from "../headers";
import { signature } from "../schemes/signature";
import type { InboundRequest } from "../types";

const signed = signature({ header: "X-Signature" });

/** Returns which of the two synchronous hooks the request is, if any. Hooks have a message and no type. */
function hookOf({ payload }: InboundRequest): string | undefined {
  if (textAt(payload.json, "type") !== undefined || !isJsonObject(valueAt(payload.json, "message"))) return undefined;
  return textAt(payload.json, "message.command") === undefined ? "before_message_send" : "custom_command";
}

const ADDRESSES_BY_REGION = {
  usEast: "34.225.10.29 34.198.125.61 52.22.78.160 3.215.161.238",
  euWest: "52.212.14.212 52.17.43.232 34.241.110.177",
  sydney: "54.252.193.245 13.55.254.141 3.24.48.104",
  mumbai: "65.1.48.87 15.206.221.25 13.233.48.78",
  singapore: "13.229.11.158 52.74.225.150 52.76.180.70",
  ohio: "3.14.163.216 3.15.245.3 3.141.116.179",
  canada: "35.183.141.98 52.60.71.231 3.97.253.35",
  oregon: "52.25.165.25 44.237.58.11 52.10.213.81",
};

export const streamChat: Provider = {
  id: "stream-chat",
  name: "Stream Chat",
  docsUrl: "https://getstream.io/chat/docs/node/webhooks_overview/",
  group: "other",
  reports: "Messages, reactions, members, channels and users of a chat app.",
  setup: {
    where: "Stream's dashboard, in the app's webhook settings",
    steps: [
      "Save the app's API secret on the connection. If the app has several API keys, Stream signs with the oldest.",
      "Set the URL as the Push webhook.",
      "For Before Message Send or Custom Commands, set the same URL there too, and add a synchronous route.",
    ],
  },
  secret: { name: "API secret", where: "Beside the app's API key in Stream's dashboard.", label: "API key" },
  timeoutSeconds: 6,
  retries: {
    policy:
      "A Push webhook is attempted up to 3 times, after a timeout, 408, 429 or 5xx. Before Message Send and Custom Commands are not retried.",
    keepsTrying: "15 seconds",
  },
  addresses: Object.values(ADDRESSES_BY_REGION).flatMap((list) => list.split(" ").map((address) => `${address}/32`)),
  notes: [
    "`X-Api-Key` selects which of the connection's secrets is used. A secret saved without an API key matches any request.",
    "The signature of a compressed request covers the decompressed bytes. A request that a proxy has already decompressed is accepted too.",
    "The type is the body's `type`. The two synchronous hooks have none, and are told apart by `message.command`. They are never duplicates.",
    "Stream waits about 1 s for the response to a synchronous hook, and lets the message through on any failure.",
  ],

  scheme: {
    ...signed,
    verify(request, keys, tolerance) {
      const apiKey = headerOf(request.headers, "x-api-key");
      const named = keys.filter(({ label }) => !label || label === apiKey);
      return signed.verify(request, named, tolerance);
    },
    sign: (request, key) => ({ ...signed.sign(request, key), ...(key.label && { "x-api-key": key.label }) }),
  },
  type: (request) => textAt(request.payload.json, "type") ?? hookOf(request),
  isSynchronous: (request) => hookOf(request) !== undefined,
  deduplication: sameUnsignedHeader("X-Webhook-Id"),
  events: {
    "message.new": "A message was sent.",
    "message.updated": "A message was edited.",
    "message.deleted": "A message was deleted.",
    "message.read": "A user marked a channel as read.",
    "message.flagged": "A message was reported.",
    "reaction.new": "A message got a reaction.",
    "reaction.updated": "A reaction changed.",
    "reaction.deleted": "A reaction was taken back.",
    "member.added": "A user joined a channel.",
    "member.updated": "A membership changed.",
    "member.removed": "A user left a channel.",
    "channel.created": "A channel was created.",
    "channel.updated": "A channel changed.",
    "channel.muted": "A user muted a channel.",
    "channel.unmuted": "A user unmuted a channel.",
    "channel.hidden": "A user hid a channel.",
    "channel.truncated": "A channel's messages were cleared.",
    "channel.deleted": "A channel was deleted.",
    "user.updated": "A user's details changed.",
    "user.deactivated": "A user was deactivated.",
    "user.reactivated": "A user is active again.",
    "user.deleted": "A user was deleted.",
    "user.muted": "A user was muted.",
    "user.unmuted": "A user is no longer muted.",
    "user.banned": "A user was banned.",
    "user.unbanned": "A ban was lifted.",
    "user.flagged": "A user was reported.",
    "user.unread_message_reminder": "A user has had unread messages for a while.",
    "user.messages.deleted": "A user's messages were deleted.",
    "export.users.success": "An export of users is ready.",
    "export.users.error": "An export of users failed.",
    "export.channels.success": "An export of channels is ready.",
    "export.channels.error": "An export of channels failed.",
    "reminder.created": "A user set a reminder on a message.",
    "reminder.updated": "A reminder changed.",
    "reminder.deleted": "A reminder was removed.",
    "notification.reminder_due": "A reminder's time has come.",
    before_message_send: "Synchronous: a message is about to be sent, and the response may change or reject it.",
    custom_command: "Synchronous: a user typed a slash command, and the response is its result.",
  },
  sample(type, make) {
    const user = { id: "test-user", role: "user" };
    const message = { id: make.uuid(), text: "Is the ferry on time?", user };
    const hooks = new Map<string, JsonObject>([
      ["before_message_send", { message, user }],
      ["custom_command", { message: { ...message, text: "/ticket ferry", command: "ticket", args: "ferry" }, user }],
    ]);
    const about = /^(message|reaction)\./.test(type) && { message };
    return {
      body: hooks.get(type) ?? { type, cid: `messaging:${make.id()}`, ...about, user, created_at: make.time },
      headers: { "x-webhook-id": make.uuid(), "x-webhook-attempt": "1" },
    };
  },
};
