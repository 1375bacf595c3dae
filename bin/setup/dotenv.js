// Node 20's own parser silently drops the setting after a byte-order mark, a line of spaces or an indented comment, and
// no library can be used here, because this runs before the install.
import { readFileSync, statSync } from "node:fs";

/** Decodes a file as editors save it: UTF-8 with or without a byte-order mark, UTF-16, or Windows' own charset. */
function decode(bytes) {
  const [first, second] = bytes;
  if ((first === 0xfe && second === 0xff) || first === 0) return new TextDecoder("utf-16be").decode(bytes);
  if ((first === 0xff && second === 0xfe) || second === 0) return new TextDecoder("utf-16le").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes, { stream: true });
  }
}

/** White space other than a line break, and the invisible characters that come with pasted text. */
const SPACE = String.raw`(?:[^\S\n]|\u200b)*`;
const QUOTED = ['"([^"]*)"', "'([^']*)'", "`([^`]*)`"].join("|");
/** Each match is one setting, whose quoted value may span lines, or else any one line. */
const ENTRY = new RegExp(
  String.raw`${SPACE}(?:(?:export[ \t]+)?([\w.-]+)${SPACE}=${SPACE}(?:${QUOTED}|([^#\n]*)))?([^\n]*)(?:\n|$)`,
  "gy",
);

/** Returns the settings in a .env file, and a warning for each line that may not be read as its author meant. */
export function parseDotEnv(bytes) {
  const settings = new Map();
  const warnings = [];
  let line = 1;
  for (const match of decode(bytes).replace(/\r\n?/g, "\n").matchAll(ENTRY)) {
    const [entry, name, doubleQuoted, singleQuoted, backquoted, bare, rest] = match;
    // A warning never quotes the line, which may hold a secret.
    const warn = (problem) => warnings.push(`Warning: line ${line} of .env ${problem}`);
    const hasMore = rest.trim() !== "" && !rest.trim().startsWith("#");
    if (name === undefined) {
      if (hasMore) warn("is ignored, because it is not of the form NAME=value.");
    } else {
      if (hasMore) warn(`has text after the closing quote of ${name}, which is ignored.`);
      if (/^["'`]/.test(bare)) warn(`opens a quote for ${name} that is never closed.`);
      if (/\S$/.test(bare ?? "") && rest)
        warn(`cuts ${name} at its #, which starts a comment. Put the value in quotes.`);
      settings.set(name, doubleQuoted?.replaceAll("\\n", "\n") ?? singleQuoted ?? backquoted ?? bare.trim());
    }
    line += entry.split("\n").length - 1;
  }
  return { settings, warnings };
}

/** Loads .env from the working directory, and prints its warnings. Variables that are already set take precedence. */
export function loadDotEnv() {
  if (!statSync(".env", { throwIfNoEntry: false })?.isFile()) return;
  const { settings, warnings } = parseDotEnv(readFileSync(/* turbopackIgnore: true */ ".env"));
  for (const warning of warnings) console.warn(warning);
  for (const [name, value] of settings) process.env[name] ??= value;
}
