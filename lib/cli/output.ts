import type { Command } from "commander";

export const wantsJson = (command: Command): boolean => Boolean(command.optsWithGlobals().json);

/** Prints a result on standard output: `value` as one line of JSON with `--json`, otherwise `text`. */
export function print(command: Command, value: unknown, text: string): void {
  console.log(wantsJson(command) ? JSON.stringify(value) : text);
}

/** Control characters, line separators, and the marks that hide or reorder text. */
const UNSAFE = /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}\u200b\u2060\ufeff]/gu;

/**
 * Escapes unsafe characters as `\uXXXX`, so that untrusted text stays on one line and cannot control the terminal. JSON
 * is still valid afterwards, with the same value.
 */
export const escapeForTerminal = (text: string): string =>
  text.replace(UNSAFE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);

/** Like `print`, for a result that may contain untrusted text: it is escaped and printed as one line. */
export function show(command: Command, value: unknown, text: string): void {
  console.log(escapeForTerminal(wantsJson(command) ? JSON.stringify(value) : text));
}

/** Prints a status message on standard error, so that a pipe receives only results. */
export function note(command: Command, text: string): void {
  console.error(escapeForTerminal(wantsJson(command) ? JSON.stringify({ note: text }) : text));
}

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;

/** Formats a time in this machine's time zone, as `2026-01-31 09:30:00`. */
export const localTime = (time: Date | string): string => new Date(time).toLocaleString("sv-SE");
