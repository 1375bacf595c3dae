import { parseJson, textAt } from "@/lib/base/json";
import { inertMessage, linesWithin } from "./inert";
import { baseUrlField, matching, postJson, underBase, waitInBody } from "./request";
import type { Channel, Fields } from "./types";

const BASE_URL = "https://api.telegram.org";
const MAX_TEXT_LENGTH = 4096;

/** Telegram gives these as a 400, although they are about the chat and not about the message. */
const CHAT_PROBLEM =
  /chat not found|thread not found|not enough rights|no rights|administrator rights|TOPIC_|CHAT_|PEER_ID/i;

const urlOf = ({ baseUrl, botToken }: Fields) => underBase(baseUrl || BASE_URL, `/bot${botToken}/sendMessage`);

export const telegram: Channel = {
  type: "telegram",
  name: "Telegram",
  steps: [
    "Send /newbot to @BotFather, and copy the token that it gives you.",
    "Add the bot to your group, or to your channel as an administrator that may post.",
    "For a public channel, enter its @name as the chat. Otherwise, send the bot a command in the chat, and read the chat's id at https://api.telegram.org/bot<token>/getUpdates.",
  ],
  fields: [
    {
      name: "botToken",
      label: "Bot token",
      hint: "From @BotFather.",
      secret: true,
      optional: false,
      schema: matching(
        /^\d{1,20}:[\w-]{1,200}$/,
        "The bot token must be a number, a colon and a key, as BotFather gives it.",
      ),
    },
    {
      name: "chatId",
      label: "Chat",
      hint: "The chat's id, or a public channel's @name. A group's id starts with a minus sign.",
      secret: false,
      optional: false,
      schema: matching(
        /^(-?\d{1,20}|@\w{4,32})$/,
        'The chat must be text: an id such as "-1001234567890", or an @name.',
      ),
    },
    {
      name: "topicId",
      label: "Topic",
      hint: "For a group with topics: the topic's id, which is the last number in its link.",
      secret: false,
      optional: true,
      schema: matching(/^[1-9]\d{0,9}$/, 'The topic must be its id as a string, such as "42".'),
    },
    baseUrlField(`Only for a Bot API server of your own. The default is ${BASE_URL}.`),
  ],
  rate: { count: 20, seconds: 60 },
  urlOf,
  describeTarget: ({ chatId, baseUrl }) => `Chat ${chatId} through ${new URL(baseUrl || BASE_URL).host}`,

  render(message, fields) {
    const { title, facts, link } = inertMessage(message);
    // With no parse_mode, the text is never read as markup.
    return postJson(urlOf(fields), {
      chat_id: fields.chatId,
      message_thread_id: fields.topicId ? Number(fields.topicId) : undefined,
      text: linesWithin(
        MAX_TEXT_LENGTH,
        title,
        facts.map((fact) => fact.join(": ")),
        link,
      ),
      entities: [{ type: "bold", offset: 0, length: title.length }],
      link_preview_options: { is_disabled: true },
    });
  },

  retryAfterSeconds: waitInBody("parameters.retry_after"),

  move({ body }) {
    const chatId = textAt(parseJson(body.toString()), "parameters.migrate_to_chat_id");
    if (!chatId || !/^-?\d{1,20}$/.test(chatId)) return undefined;
    return { fields: { chatId }, reason: `The group became a supergroup, so the chat was changed to ${chatId}.` };
  },

  refusal({ statusCode, body }) {
    const said = textAt(parseJson(body.toString()), "description");
    // Without a description, the response came from something in front of Telegram.
    if (!said) return undefined;
    if (statusCode === 401 || statusCode === 404) {
      return { permanent: "destination", reason: "Telegram refused the bot token. Get a new one from @BotFather." };
    }
    if (statusCode === 403 || (statusCode === 400 && CHAT_PROBLEM.test(said))) {
      const reason = `The bot cannot post in this chat (${said}). Add it again, or change the chat.`;
      return { permanent: "destination", reason };
    }
    if (statusCode !== 400) return undefined;
    return { permanent: "message", reason: `Telegram refused this message (${said}), so it is not retried.` };
  },
};
