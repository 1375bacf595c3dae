import { execFile } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { parse } from "yaml";

const { inngest } = parse(readFileSync("compose.yaml", "utf8"), { merge: true }).services;

test("Compose pins Inngest's image, bounds its log and turns its usage reports off", () => {
  expect(inngest).toMatchObject({
    image: expect.stringMatching(/:v\d+\.\d+\.\d+$/),
    logging: { options: { "max-size": expect.any(String) } },
    environment: { DO_NOT_TRACK: "1" },
  });
});

test("Inngest's container starts with no history, and ends when that reaches its limit", async ({ onTestFinished }) => {
  const folder = mkdtempSync(path.join(tmpdir(), "hookyard-compose-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const history = path.join(folder, "history");
  mkdirSync(history);
  writeFileSync(path.join(history, "old"), "");
  const standIn = '#!/bin/sh\nhead -c 4000000 /dev/urandom > "$3/new"\nexec sleep 100\n';
  writeFileSync(path.join(folder, "inngest"), standIn, { mode: 0o755 });

  const [shell, flag, script] = inngest.command;
  const env = { ...process.env, PATH: `${folder}:${process.env.PATH}`, HISTORY_DIR: history, HISTORY_MB: "3" };
  await promisify(execFile)(shell, [flag, script.replaceAll("$$", "$")], { env });
  expect(["old", "new"].filter((name) => existsSync(path.join(history, name)))).toEqual(["new"]);
}, 30_000);
