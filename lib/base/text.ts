import { MAX_TYPE_LENGTH } from "./limits";

/** Shortens text to at most `max` characters, ending in an ellipsis, without splitting a surrogate pair. */
export function truncate(text: string, max: number): string {
  return text.length <= max ? text : `${text.slice(0, max - 1).replace(/[\ud800-\udbff]$/, "")}…`;
}

/** Returns text that PostgreSQL can store: NUL and lone surrogates become U+FFFD. */
export function storable(text: string, max = Infinity): string {
  return truncate(text, max).toWellFormed().replaceAll("\0", "\ufffd");
}

/**
 * Makes an untrusted label, such as an event type, safe to store, index and display. It is truncated, and control
 * characters are escaped as `\uXXXX`.
 */
export function safeLabel(text: string, max = MAX_TYPE_LENGTH): string {
  const escape = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return truncate(text.slice(0, max + 1).replace(/[\p{Cc}\p{Cs}]/gu, escape), max);
}

/** Makes text valid as a header value, by percent-encoding all but printable ASCII, and a space at either end. */
export function headerSafe(text: string): string {
  return text.toWellFormed().replace(/[^ -~]+|^ | $/gu, encodeURIComponent);
}
