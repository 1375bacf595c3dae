import { cpSync, existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { packageRoot } from "@/lib/base/root";
import { postmasterFile, removeFolder, scratchFolder } from "@/tests/support/postgres";
import { launch, waitFor } from "@/tests/support/process";
import { hubForTest, pipeThrough } from "@/tests/support/process-route";

const scratch = scratchFolder();
const repository = path.join(scratch, "repository");

async function run(cwd, ...command) {
  const { code, stdout, stderr } = await launch(command, { npm_config_prefer_offline: "true" }, cwd).ended;
  expect(code, `${command.join(" ")}\n${stderr}`).toBe(0);
  return stdout;
}

/** The working files as a repository of their own, so that nothing built or installed here can help. */
beforeAll(async () => {
  const listed = await run(packageRoot(), "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  for (const file of listed.split("\0").filter((name) => name && existsSync(path.join(packageRoot(), name)))) {
    cpSync(path.join(packageRoot(), file), path.join(repository, file));
  }
  const git = (...args) => run(repository, "git", "-c", "user.name=Test", "-c", "user.email=test@example.com", ...args);
  await git("init");
  await git("add", ".");
  await git("commit", "--no-gpg-sign", "--message", "The working files");
});

afterAll(() => removeFolder(scratch));

const SOURCES = {
  async tarball() {
    const clone = path.join(scratch, "clone");
    await run(scratch, "git", "clone", repository, clone);
    writeFileSync(path.join(clone, ".env"), "METRICS_TOKEN=never-to-be-packed\n");
    const packed = await run(clone, "npm", "pack", "--silent", "--pack-destination", scratch);
    // The build must not lean on the folder where it was made.
    removeFolder(clone);
    return path.join(scratch, packed.trim());
  },
  git: async () => `git+${pathToFileURL(repository)}`,
};

describe.each(Object.keys(SOURCES))("installed from %s", (source) => {
  it("serves pages and forwards a webhook, with its data in the current folder", async () => {
    const cwd = path.join(scratch, `from ${source}`);
    mkdirSync(cwd);
    writeFileSync(path.join(cwd, "package.json"), "{}");
    await run(cwd, "npm", "install", "--allow-git=root", await SOURCES[source]());
    expect(readdirSync(path.join(cwd, "node_modules/hookyard"))).not.toContain(".env");

    const hookyard = ["npx", "--no", "hookyard"];
    const hub = await hubForTest({ cwd, hookyard, command: [...hookyard, "start"], env: { DATA_DIR: undefined } });
    expect(existsSync(path.join(cwd, ".data/keys.json"))).toBe(true);

    const pipe = await pipeThrough(hub);
    await pipe.arrivalOf(await pipe.send());

    // A transform runs in WebAssembly, which is loaded from node_modules only now.
    await pipe.team.api("PATCH", `/routes/${pipe.route.id}`, {
      transform: "function transform(e) { return { t: e.type } }",
    });
    expect((await pipe.arrivalOf(await pipe.send())).body.toString()).toBe('{"t":"push"}');

    const page = await (await fetch(pipe.team.link)).text();
    expect(page).toContain('type="password"');
    const assets = new Set(page.match(/\/_next\/static\/[\w./~-]+\.(css|js)/g));
    expect([...assets].some((asset) => asset.endsWith(".css"))).toBe(true);
    for (const asset of assets) expect((await fetch(hub.origin + asset)).status, asset).toBe(200);

    process.kill(hub.pid(), "SIGTERM");
    await waitFor("the database to stop", () => !existsSync(postmasterFile(hub.dataDir)));
  });
});
