import { mkdtempSync, readdirSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { afterAll, expect, it } from "vitest";
import { makeFolder, readIfPresent, writePrivateFile } from "@/lib/base/files";

const scratch = mkdtempSync(path.join(tmpdir(), "hookyard-files-"));
afterAll(() => rmSync(scratch, { recursive: true }));

const inScratch = (...names) => path.join(scratch, ...names);
const modeOf = (...names) => statSync(inScratch(...names)).mode & 0o777;

it("replaces a file whole, and leaves no draft", () => {
  expect(readIfPresent(inScratch("keys"))).toBeUndefined();
  for (const text of ["the first and longer", "second"]) writePrivateFile(inScratch("keys"), text);
  expect([readIfPresent(inScratch("keys")), readdirSync(scratch)]).toEqual(["second", ["keys"]]);
});

it("does not treat an unreadable file as missing", () => {
  expect(() => readIfPresent(scratch)).toThrow(/EISDIR/);
});

it.skipIf(process.platform === "win32")(
  "sets the mode of what it makes, whatever the umask, and of nothing else",
  () => {
    makeFolder(inScratch("a", "b"), 0o777);
    writePrivateFile(inScratch("a", "keys"), "");
    expect([modeOf(), modeOf("a"), modeOf("a", "b"), modeOf("a", "keys")]).toEqual([0o700, 0o777, 0o777, 0o600]);
  },
);
