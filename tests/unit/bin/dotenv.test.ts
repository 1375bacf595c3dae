import { parseEnv } from "node:util";
import { expect, test } from "vitest";
import { parseDotEnv } from "@/bin/setup/dotenv";

const FILE = "SIGN_UP=closed\nMAIL_FROM=Jörg <hub@example.com>\n";
const SETTINGS = { SIGN_UP: "closed", MAIL_FROM: "Jörg <hub@example.com>" };

function read(content) {
  const { settings, warnings } = parseDotEnv(Buffer.from(content));
  return { settings: Object.fromEntries(settings), warnings };
}

test.each([
  ["a byte-order mark", `\ufeff${FILE}`],
  ["a line of spaces", `  \t\n${FILE}`],
  ["an indented comment", `  # It's closed.\n${FILE}`],
  ["Windows line ends", FILE.replaceAll("\n", "\r\n")],
  ["old Mac line ends", FILE.replaceAll("\n", "\r")],
  ["no last line end", FILE.trimEnd()],
  [
    "spaces of several kinds",
    `\u00a0\u200bSIGN_UP \u00a0= closed\u00a0\n\texport MAIL_FROM=${SETTINGS.MAIL_FROM}  # Ours\n`,
  ],
  ["UTF-16", Buffer.from(`\ufeff${FILE}`, "utf16le")],
  ["UTF-16 without a mark", Buffer.from(FILE, "utf16le")],
  ["big-endian UTF-16", Buffer.from(`\ufeff${FILE}`, "utf16le").swap16()],
  ["windows-1252", Buffer.from(FILE, "latin1")],
])("a file with %s is read whole", (_, content) => {
  expect(read(content)).toEqual({ settings: SETTINGS, warnings: [] });
});

test("values are read as Node reads them, so that no key changes", () => {
  const text = 'A="x # y"\nB=\'$x\\n\'\nC="one\ntwo\\n3"\nD=\nE=a=b+/c==\nF=`x`\nG=cut#here\nA2=1\nA2=2\n';
  expect(read(text).settings).toEqual({ ...parseEnv(text) });
});

test("a doubtful line is named, and its value is never printed", () => {
  const { warnings } = read('A="one\ntwo"\nSIGN_UP: hunter2\nB=hunter#2\nC="hunter"2\nD="hunter2\n');
  expect(warnings).toEqual([
    expect.stringMatching(/line 3 .* NAME=value/),
    expect.stringMatching(/line 4 .* cuts B at its #/),
    expect.stringMatching(/line 5 .* closing quote of C/),
    expect.stringMatching(/line 6 .* never closed/),
  ]);
  expect(warnings.join()).not.toContain("hunter");
});
