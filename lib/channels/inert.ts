import { truncate } from "@/lib/base/text";
import type { Message } from "./types";

const MAX_TITLE_LENGTH = 200;
const MAX_FACTS = 10;
const MAX_LABEL_LENGTH = 30;
const MAX_VALUE_LENGTH = 300;

const ZERO_WIDTH_SPACE = "\u200b";

/** Matches the characters that make a chat or mail app turn plain text into a link, a mention or a command. */
const TRIGGERS = new RegExp(
  [
    String.raw`[.。．｡](?=[\p{L}\p{M}]{2})`, // a domain
    String.raw`(?<=\d\.\d{1,3})\.(?=\d{1,3}\.\d)`, // an IPv4 address
    String.raw`[@#](?=\S)`, // a mention, an address, a channel or a tag
    String.raw`(?<![\p{L}\p{N}])(?:/(?=\w)|\$(?=\p{L}))`, // a bot's command or a ticker
    String.raw`(?<=\p{L}):(?=\S)`, // a scheme such as tel:
    String.raw`\\(?=\\)`, // a Windows share
    String.raw`&(?=\w+;)`, // a character reference
    String.raw`[{$](?=\{)`, // a card's template or date function
  ].join("|"),
  "gu",
);

/**
 * Sanitises untrusted text into one line of at most `max` characters in which no app finds a link, a mention or a
 * tag. Escaping is not enough, because apps link anything that looks like a domain, so a zero-width space is inserted
 * into each such match.
 */
export function inert(text: string, max: number): string {
  const line = truncate(text, 4 * max)
    .toWellFormed()
    .replace(/[\p{Cc}\s]+/gu, " ")
    .replace(/\p{Cf}/gu, "")
    .trim()
    .replaceAll("://", "[:]//")
    .replaceAll("<", "‹")
    .replaceAll(">", "›");
  return truncate(line.replace(TRIGGERS, `$&${ZERO_WIDTH_SPACE}`), max) || "(empty)";
}

/** Sanitises and truncates a message's text. A service with a limit on the total length also needs `linesWithin`. */
export function inertMessage({ title, facts, link, test }: Message): Pick<Message, "title" | "facts" | "link"> {
  return {
    title: inert(test ? `[Test] ${title}` : title, MAX_TITLE_LENGTH),
    facts: facts
      .slice(0, MAX_FACTS)
      .map(([label, value]) => [inert(label, MAX_LABEL_LENGTH), inert(value, MAX_VALUE_LENGTH)]),
    link,
  };
}

/** Joins lines, leaving out those of `middle` that would take the whole past `max` characters. */
export function linesWithin(max: number, first: string, middle: string[], last: string): string {
  let text = first;
  for (const line of middle) {
    if (text.length + line.length + last.length + 2 <= max) text += `\n${line}`;
  }
  return `${text}\n${last}`;
}
