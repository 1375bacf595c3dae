import { execFile, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, readdir, rm, writeFile } from "node:fs/promises";
import { createServer, type IncomingHttpHeaders } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import path from "node:path";
import { promisify } from "node:util";
import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { curlCommand } from "@/components/events/body/curl";
import { MAX_INLINE_BYTES } from "@/lib/base/limits";

const installed = (program: string) => !spawnSync(program, ["--version"], { input: "" }).error;

let got: { url?: string; headers: IncomingHttpHeaders; body: Buffer } | undefined;
const server = createServer(async (request, response) => {
  got = { url: request.url, headers: request.headers, body: Buffer.concat(await request.toArray()) };
  response.end();
});
let origin: string;
let folder: string;

beforeAll(async () => {
  await once(server.listen(0, "127.0.0.1"), "listening");
  origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  folder = await mkdtemp(path.join(tmpdir(), "hookyard-curl-"));
});

afterAll(async () => {
  server.close();
  await rm(folder, { recursive: true });
});

describe.runIf(installed("curl")).each(["sh", "bash", "zsh"].filter(installed))("copy as curl, run by %s", (shell) => {
  async function run(command: string) {
    got = undefined;
    await writeFile(path.join(folder, "command"), command);
    const env = { PATH: process.env.PATH, NODE_ENV: "test" as const };
    await promisify(execFile)(shell, ["command"], { cwd: folder, env });
    return got!;
  }

  it.each([
    ["quotes and substitutions", `{"a":"it's $(touch ran) \`touch ran\` '; touch ran; ' $HOME !!"}`],
    ["an at sign, which curl takes for a file", "@command"],
    ["what printf takes for an option or a format", "-v %s %n \\c \\0 \0"],
    ["line ends, also the last", "a\r\nb\n\n"],
    ["a byte-order mark", "\ufeff{}"],
    ["a terminal's escapes", "\x1b[201~touch ran\n"],
    ["a last backslash", "Zürich\\"],
    ["nothing", ""],
  ])("sends %s as they are", async (_, text) => {
    const command = curlCommand(origin, {}, Buffer.from(text));
    expect((await run(command)).body).toEqual(Buffer.from(text));
    expect(command).not.toMatch(/[^\P{C}\n]/u);
    expect(await readdir(folder)).not.toContain("ran");
  });

  it("sends any bytes as they are", async () => {
    const everyByte = Uint8Array.from({ length: MAX_INLINE_BYTES }, (_, index) => index);
    const text = fc.string({ unit: "grapheme" }).map((text) => Buffer.from(text));
    const property = fc.asyncProperty(fc.oneof(fc.uint8Array(), text), async (bytes) => {
      expect((await run(curlCommand(origin, {}, bytes))).body.equals(bytes)).toBe(true);
    });
    await fc.assert(property, { seed: 2, numRuns: 20, examples: [[everyByte]] });
  });

  it("sends the headers as they came, and adds no content type", async () => {
    const headers = { "x-`a'$b": "'$(touch ran)'", "x-empty": "", "x-latin": "caf\xe9\tau lait", "x-utf8": "\xc3\xbc" };
    const stale = { host: "hooks.example.com", "content-length": "999", "content-encoding": "gzip" };
    const sent = await run(curlCommand(`${origin}/a[1-3]?b='c'&d=$e`, { ...headers, ...stale }, Buffer.from("{}")));
    expect(sent.url).toBe("/a[1-3]?b='c'&d=$e");
    expect(sent.headers).toMatchObject({ ...headers, host: new URL(origin).host, "content-length": "2" });
    expect(Object.keys(sent.headers)).not.toContain("content-type");
    expect(Object.keys(sent.headers)).not.toContain("content-encoding");
  });

  it("reads a large body from its file", async () => {
    await writeFile(path.join(folder, "evt_1.body"), "a\r\n\0b");
    const sent = await run(curlCommand(origin, { "content-type": "text/plain" }, { file: "evt_1.body" }));
    expect([sent.headers["content-type"], sent.body.toString()]).toEqual(["text/plain", "a\r\n\0b"]);
  });
});
