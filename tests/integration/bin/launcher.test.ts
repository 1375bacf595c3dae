import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import path from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { packageRoot } from "@/lib/base/root";
import { temporaryFolder } from "@/tests/support/installations";
import { launch, runCli } from "@/tests/support/process";

/** Copies the real launcher into a project that is small enough to install and compile quickly. */
function project(manifest = {}) {
  const root = temporaryFolder();
  const write = (name, text) => {
    mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    writeFileSync(path.join(root, name), typeof text === "string" ? text : JSON.stringify(text));
  };
  const writeMainThatPrints = (word) =>
    write("lib/cli/main.ts", `export const main = (): void => console.log("${word}");`);
  cpSync(path.join(packageRoot(), "bin"), path.join(root, "bin"), { recursive: true });
  write("package.json", { type: "module", engines: { node: ">=20" }, ...manifest });
  write("package-lock.json", { packages: {} });
  writeMainThatPrints("first");
  const node = (args, env = {}) => launch([process.execPath, ...args], env, root).ended;
  return { root, write, writeMainThatPrints, node, at: (name) => path.join(root, name) };
}

function compilable() {
  const made = project();
  symlinkSync(path.join(packageRoot(), "node_modules"), made.at("node_modules"));
  cpSync(path.join(packageRoot(), "package-lock.json"), made.at("package-lock.json"));
  return { ...made, run: () => made.node(["bin/hookyard.js"]) };
}

describe("the launcher", () => {
  it("compiles once for several that start together, and again only when a source changes", async () => {
    const { run, writeMainThatPrints, at, write } = compilable();
    const together = await Promise.all([run(), run(), run()]);
    expect(together.map(({ stdout }) => stdout)).toEqual(["first\n", "first\n", "first\n"]);
    const built = statSync(at("dist/hookyard-stamp")).mtimeMs;
    writeMainThatPrints("first");
    await run();
    expect(statSync(at("dist/hookyard-stamp")).mtimeMs).toBe(built);

    write("lib/cli/main.ts", "export const main = (");
    expect(await run()).toMatchObject({ code: 1, stdout: "", stderr: expect.stringContaining("lib/cli/main.ts") });
    write("lib/cli/main.ts", 'export const main = () => import("@/lib/gone");');
    expect(await run()).toMatchObject({ code: 1, stderr: expect.stringContaining("could not be compiled") });
    writeMainThatPrints("second");
    expect((await run()).stdout).toBe("second\n");
  });

  it("takes over the lock of a process that was killed", async () => {
    const { run, write, at } = compilable();
    const dead = launch([process.execPath, "-e", ""]);
    await dead.ended;
    write(".setup.lock", String(dead.child.pid));
    expect((await run()).stdout).toBe("first\n");
    expect(existsSync(at(".setup.lock"))).toBe(false);
  });

  it("installs what is missing, development packages too, under NODE_ENV=production", async () => {
    const { root, write, node, at } = project({ devDependencies: { tool: "file:tool-1.0.0.tgz" } });
    write("tool/package.json", { name: "tool", version: "1.0.0" });
    await launch(["npm", "pack", "./tool"], {}, root).ended;
    await launch(["npm", "install", "--package-lock-only"], {}, root).ended;
    const install = async () => (await node(["bin/tasks.js", "install"], { NODE_ENV: "production" })).stderr;

    expect(await install()).toContain("Installing");
    expect(JSON.parse(readFileSync(at("node_modules/tool/package.json"), "utf8")).name).toBe("tool");
    expect(await install()).toBe("");
    write(".setup.installing", "");
    expect(await install()).toContain("Installing");
    rmSync(at("node_modules/tool"), { recursive: true });
    expect(await install()).toContain("Installing");
  });

  it("names a taken port before it installs anything", async () => {
    const { node, at } = project({ dependencies: { missing: "1.0.0" } });
    const holder = createServer().listen(0, "127.0.0.1");
    await once(holder, "listening");
    onTestFinished(() => void holder.close());
    const { code, stderr } = await node(["bin/hookyard.js", "start"], { PORT: String(holder.address().port) });
    expect([code, stderr]).toEqual([1, expect.stringMatching(/^Port \d+ on 127.0.0.1 is in use\..*PORT.*\n$/)]);
    expect(existsSync(at("node_modules"))).toBe(false);
  });
});

describe("the command line", () => {
  it("exits with 0 for help, 2 for wrong use, and 1 for a failure, which --json gives as JSON", async () => {
    const run = (...args) => runCli(args, {}, temporaryFolder());
    expect(await run("--help")).toMatchObject({ code: 0, stdout: expect.stringContaining("admin") });
    expect(await run("strat")).toMatchObject({ code: 2, stderr: expect.stringContaining("Did you mean start?") });
    expect(await run("admin", "set-quota", "--team", "x", "--mb", "-1")).toMatchObject({ code: 2 });
    const { code, stdout, stderr } = await run("admin", "teams", "--json");
    expect([code, stdout, JSON.parse(stderr).error.code]).toEqual([1, "", "not_found"]);
  });
});
