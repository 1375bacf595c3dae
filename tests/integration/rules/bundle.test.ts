import { execFile } from "node:child_process";
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { build } from "esbuild";
import glob from "next/dist/compiled/glob";
import { expect, onTestFinished, test } from "vitest";
import nextConfig from "@/next.config.mjs";

/** Bundles the sources into a copy of the package that has only `files`, and runs a transform from another folder. */
async function runBundled(files: string[]) {
  const root = mkdtempSync(path.join(tmpdir(), "hookyard-bundle-"));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  for (const file of ["package.json", "bin/hookyard.js", ...files]) cpSync(file, path.join(root, file));
  // Like Next.js, this bundles every imported package but those that its configuration leaves out.
  await build({
    entryPoints: { transform: "./lib/rules/transform/index.ts", payload: "./lib/base/payload/index.ts" },
    outdir: path.join(root, "dist"),
    external: nextConfig.serverExternalPackages,
    bundle: true,
    splitting: true,
    platform: "node",
    format: "esm",
  });
  const script = `
    import { createTransformer } from "${pathToFileURL(root)}/dist/transform.js";
    import { Payload } from "${pathToFileURL(root)}/dist/payload.js";
    const event = { id: "evt_1", headers: {}, payload: new Payload(Buffer.from('{"n":12345678901234567891}')) };
    const source = "const transform = ({ id, body }) => [id, body.n]";
    const { body, error } = await createTransformer({ timeMs: 50_000 }).run("team", source, event);
    process.stdout.write(body ?? error);`;
  const options = { cwd: tmpdir() };
  return (await promisify(execFile)(process.execPath, ["--input-type=module", "-e", script], options)).stdout;
}

test("a bundled transform needs only the files that the build lists, and its thread lets the process end", async () => {
  const listed = nextConfig.outputFileTracingIncludes["/**"].flatMap((pattern) => glob.sync(pattern, { nodir: true }));
  expect(await runBundled(listed)).toBe('["evt_1",12345678901234567891]');
});

test("without QuickJS, the attempt's error gives the cause", async () => {
  expect(await runBundled([])).toBe("The transform could not be run: its sandbox stopped (MODULE_NOT_FOUND).");
});
