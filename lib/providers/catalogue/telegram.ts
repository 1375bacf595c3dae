import { isJsonObject, textAt, type JsonObject } from "@/lib/base/json";
import { keyedBy, keyOf } from "../deduplication";
import type { Provider } from "../definition";
import { headerToken } from "../schemes/token";

/** After a week without updates, Telegram starts its ids again at random. */
const ONE_WEEK = 7 * 86_400;

export const telegram: Provider = {
  id: "telegram",
  name: "Telegram",
  docsUrl: "https://core.telegram.org/bots/api#setwebhook",
  group: "messaging",
  reports: "Messages, button presses and other updates of a bot.",
  setup: {
    where: "The Bot API, at setWebhook",
    steps: [
      "Choose or generate a secret, and save it on the connection.",
      "Call `setWebhook` with the URL, and the secret as `secret_token`.",
    ],
    command:
      'curl "https://api.telegram.org/bot$BOT_TOKEN/setWebhook" \\\n  --data-urlencode url={url} \\\n  --data-urlencode "secret_token=$SECRET"',
  },
  secret: {
    name: "secret_token",
    where: "You choose it: up to 256 letters, digits, underscores and hyphens. It is not the bot's token.",
    chosenByUser: true,
  },
  testedAgainst: "Requests written out from the vendor's documentation.",
  timeoutSeconds: null,
  retries: { policy: "Retries anything but a 2xx.", keepsTrying: "up to 24 hours" },
  notes: ["The type is the name of the one field beside `update_id`."],
  unchecked: ["setup", "events", "sample"],

  scheme: headerToken("X-Telegram-Bot-Api-Secret-Token"),
  type: ({ payload: { json } }) =>
    isJsonObject(json) ? Object.keys(json).find((name) => name !== "update_id" && name !== "") : undefined,
  deduplication: keyedBy("The body's `update_id` is the same, within a week.", ({ payload }) => {
    const key = keyOf(textAt(payload.json, "update_id"));
    return key && { ...key, withinSeconds: ONE_WEEK };
  }),
  events: {
    message: "A message came in.",
    edited_message: "A message was edited.",
    channel_post: "A channel got a post.",
    callback_query: "Someone pressed an inline button.",
    inline_query: "Someone typed an inline query.",
    my_chat_member: "The bot was added to a chat, removed or blocked.",
    pre_checkout_query: "Someone is about to pay.",
  },
  sample(type, make) {
    const from = { id: make.number(), is_bot: false, first_name: "Customer", language_code: "en" };
    const chat = { id: from.id, type: "private", first_name: from.first_name };
    const message = { message_id: make.number(), from, chat, date: make.seconds, text: "Where is my order?" };
    const id = String(make.number());
    const others = new Map<string, JsonObject>([
      ["callback_query", { id, from, message, chat_instance: id, data: "track:1042" }],
      ["inline_query", { id, from, query: "1042", offset: "" }],
      [
        "my_chat_member",
        {
          chat,
          from,
          date: make.seconds,
          old_chat_member: { status: "member" },
          new_chat_member: { status: "kicked" },
        },
      ],
      ["pre_checkout_query", { id, from, currency: "EUR", total_amount: 4200, invoice_payload: "1042" }],
    ]);
    return { body: { update_id: make.number(), [type]: others.get(type) ?? message } };
  },
};
