import { existsSync, readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import type { Command } from "commander";
import { expect, it } from "vitest";
import { createProgram } from "@/lib/cli/main";
import { signatureHeaders } from "@/lib/crypto/standard-webhooks";
import { ALERT_KINDS } from "@/lib/domain/alerts";
import { PROVIDERS } from "@/lib/providers";
import { CAUSES } from "@/lib/services/rejections/finding";
import { blocksOf } from "@/tests/support/manual";

const DOCS = readdirSync("docs").flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : []));
const PAGES = ["README.md", "CONTRIBUTING.md", "SECURITY.md", ...DOCS];

const read = (file: string) => readFileSync(file, "utf8");
const withoutCode = (file: string) => read(file).replace(/```.*?```/gs, "");
const allOf = (text: string, pattern: RegExp) => [...text.matchAll(pattern)].map(([, found]) => found);

/** The anchors that GitHub gives a page's headings. */
const anchorsOf = (file: string) =>
  allOf(withoutCode(file), /^#+ (.*)$/gm).map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );

it("every relative link leads to a file, and to a heading that it has", () => {
  const anchors = new Map(PAGES.map((page) => [page, anchorsOf(page)]));
  const links = PAGES.flatMap((page) => allOf(withoutCode(page), /\]\((?!https?:)([^)]+)\)/g).map((to) => [page, to]));
  const broken = links.filter(([page, to]) => {
    const [name, anchor] = to.split("#");
    const file = name ? path.posix.join(path.posix.dirname(page), name) : page;
    return !existsSync(file) || (anchor !== undefined && !anchors.get(file)?.includes(anchor));
  });
  expect(links.length).toBeGreaterThan(PAGES.length);
  expect(broken).toEqual([]);
});

it("the README lists every page, and counts the providers", () => {
  expect(DOCS.filter((page) => !read("README.md").includes(`](${page})`))).toEqual([]);
  expect(read("README.md")).toContain(`${PROVIDERS.length} providers`);
});

it("every kind of alert and every cause of a rejection has its row", () => {
  expect(ALERT_KINDS.filter((kind) => !read("docs/alerts.md").includes(`| \`${kind}\``))).toEqual([]);
  expect(CAUSES.filter((cause) => !read("docs/connections.md").includes(`| \`${cause}\``))).toEqual([]);
});

it("every npm script that is named exists", () => {
  const named = PAGES.flatMap((page) => allOf(read(page), /npm run ([\w:]+)/g));
  expect(Object.keys(JSON.parse(read("package.json")).scripts)).toEqual(expect.arrayContaining([...new Set(named)]));
});

const COMMAND_LINES = PAGES.flatMap((page) => blocksOf(page, "sh")).flatMap((block) =>
  allOf(block, /^(?:\w+=\S+ |npx |docker compose exec hookyard )?hookyard ([^>#\n]+)/gm),
);

it.each(COMMAND_LINES)("hookyard %s has the arguments and flags of a command", async (line) => {
  const ran = [];
  function replaceActions(command: Command) {
    if (command.commands.length === 0) command.action(() => void ran.push(command.name()));
    command.commands.forEach(replaceActions);
  }
  const program = createProgram({ buildPages: async () => {} });
  replaceActions(program);
  await program.parseAsync(line.trim().split(/ +/), { from: "user" });
  expect(ran).toHaveLength(1);
});

it("the receiver's function accepts the hub's signature, but no other body, secret or old time", async () => {
  const [source] = blocksOf("docs/receiving.md", "js");
  const { verify } = await import(`data:text/javascript;base64,${btoa(source)}`);
  const [secret, other] = ["one secret", "another"].map((key) => `whsec_${btoa(key)}`);
  const body = Buffer.from([0x7b, 0xff, 0x7d]);
  const signed = (secrets: string[], at = new Date()) => signatureHeaders(secrets, "evt_1", at, body);
  expect(verify(secret, signed([other, secret]), body)).toBe(true);
  expect(verify(secret, signed([secret]), Buffer.from("{}"))).toBe(false);
  expect(verify(secret, signed([other]), body)).toBe(false);
  expect(verify(secret, signed([secret], new Date(Date.now() - 301_000)), body)).toBe(false);
});
