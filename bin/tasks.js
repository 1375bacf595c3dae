// What package.json's scripts run. Each task first installs and builds whatever it needs.
import { rmSync } from "node:fs";
import path from "node:path";
import { buildCommands, buildPages, bundle } from "./setup/build.js";
import { run, runTool } from "./setup/child.js";
import { install } from "./setup/install.js";
import { requireNode } from "./setup/preflight.js";
import { orExit, say, SetupError } from "./setup/report.js";
import { inRoot, root } from "./setup/root.js";

async function build() {
  await buildCommands();
  await buildPages();
}

/** npm runs this when it packs or installs from git, and also after a plain install in the checkout, which needs no build. */
async function prepare() {
  const { npm_command: command, npm_config_local_prefix: project } = process.env;
  if (["install", "ci", "update"].includes(command) && project === root) return;
  rmSync(inRoot("dist"), { recursive: true, force: true });
  await build();
}

/** Prints a heading, and runs an installed tool to its end. */
async function step(heading, tool, ...args) {
  await install();
  say(`\n== ${heading}`);
  await runTool(tool, args, { stdio: "inherit" });
}

async function lint() {
  await step("Format", "prettier", "--check", "--log-level", "warn", ".");
  await step("Lint", "eslint", ".");
  await step("Import cycles", "depcruise", "--output-type", "err-long", "app", "bin", "components", "lib", "tests");
}

const typecheck = () => step("Types", "tsc");

const UNIT = ["--project", "unit"];
const UNIT_AND_INTEGRATION = [...UNIT, "--project", "integration"];

async function test() {
  await lint();
  await build();
  await typecheck();
  await step("Unit and integration tests", "vitest", "run", ...UNIT_AND_INTEGRATION);
  await step("Browser tests", "playwright", "test");
}

/** Runs one test file with the tool that it belongs to. Further arguments go to that tool. */
async function testFile(file, ...args) {
  if (!file) throw new SetupError("Name a test file, such as: npm run test:file -- tests/unit/base/ids.test.ts");
  if (file.endsWith(".spec.ts")) return step(file, "playwright", "test", file, ...args);
  return step(file, "vitest", "run", ...UNIT_AND_INTEGRATION, file, ...args);
}

async function testCoverage() {
  await build();
  await step("Coverage", "vitest", "run", "--coverage", ...UNIT_AND_INTEGRATION);
}

/** This is not part of `npm test`, because it installs Hookyard twice from the registry and takes minutes. */
const testPackage = () => step("Package", "vitest", "run", "--project", "package");

async function testInngest() {
  if (!process.env.INNGEST_BIN) {
    throw new SetupError("Set INNGEST_BIN to the path of an Inngest server's binary: see docs/inngest.md.");
  }
  await build();
  await step("Inngest", "vitest", "run", "--project", "inngest");
}

/** Runs a TypeScript file of this project, such as a benchmark, against the production build. */
async function script(file, ...args) {
  if (!file) throw new SetupError("Name the TypeScript file to run.");
  await build();
  const name = path.relative(root, path.resolve(file)).replace(/\.ts$/, "").replaceAll(path.sep, "-");
  const outdir = inRoot("node_modules", ".cache", "hookyard");
  await bundle({ [name]: path.resolve(file) }, outdir);
  await run(file, process.execPath, [path.join(outdir, `${name}.js`), ...args], { stdio: "inherit" });
}

await orExit(() => {
  requireNode();
  const tasks = {
    install,
    build,
    prepare,
    lint,
    typecheck,
    script,
    test,
    "test-unit": (...args) => step("Unit tests", "vitest", "run", ...UNIT, ...args),
    "test-watch": (...args) => step("Unit tests", "vitest", "watch", ...UNIT, ...args),
    "test-file": testFile,
    "test-coverage": testCoverage,
    "test-package": testPackage,
    "test-inngest": testInngest,
    "test-servers": (...files) => step("Servers", "vitest", "run", "--project", "servers", ...files),
  };
  const [name, ...args] = process.argv.slice(2);
  if (!Object.hasOwn(tasks, name)) throw new SetupError(`Name a task: ${Object.keys(tasks).join(", ")}.`);
  return tasks[name](...args);
});
