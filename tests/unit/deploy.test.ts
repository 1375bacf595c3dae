import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parse } from "yaml";

const read = (file: string) => readFileSync(file, "utf8");

test.runIf(spawnSync("systemd-analyze", ["--version"]).status === 0)("systemd accepts every line of the unit", () => {
  const { status, stderr } = spawnSync("systemd-analyze", ["verify", "deploy/hookyard.service"], { encoding: "utf8" });
  // It exits with 0 after a line that it ignores, and may also warn of the machine's own units.
  expect([status, stderr.split("\n").filter((line) => line.includes("hookyard.service"))]).toEqual([0, []]);
});

test("the unit starts the package's own command", () => {
  const { name, bin } = JSON.parse(read("package.json"));
  expect(read("deploy/hookyard.service")).toContain(`/node_modules/${name}/${bin.hookyard} start\n`);
});

test("CI runs on the oldest Node that is supported, and the image has the newest that CI runs on", () => {
  const tested = parse(read(".github/workflows/ci.yml")).jobs.ci.strategy.matrix.node;
  const images = [...read("Dockerfile").matchAll(/^FROM node:(\d+)/gm)].map(([, major]) => Number(major));
  expect(JSON.parse(read("package.json")).engines.node).toMatch(`>=${Math.min(...tested)}.`);
  expect(new Set(images)).toEqual(new Set([Math.max(...tested)]));
});
