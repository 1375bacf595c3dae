import { mkdtempSync, readdirSync, rmSync, utimesSync } from "node:fs";
import { open } from "node:fs/promises";
import os from "node:os";
import path from "node:path";
import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { KIB, MIB } from "@/lib/base/limits";
import { createLog } from "@/lib/base/log";
import { Backlog } from "@/lib/spool/backlog";
import { filePath, listFiles } from "@/lib/spool/folder";
import { encodeRecord, readRecords } from "@/lib/spool/records";

let folder: string;
let backlogs: Backlog[];
beforeEach(() => {
  folder = mkdtempSync(path.join(os.tmpdir(), "hookyard-"));
  backlogs = [];
});
afterEach(async () => {
  vi.restoreAllMocks();
  for (const backlog of backlogs) await backlog.close();
  rmSync(folder, { recursive: true });
});

function newBacklog() {
  backlogs.push(new Backlog(folder, MIB, createLog("silent")));
  return backlogs.at(-1);
}

const append = (backlog: Backlog, text: string, team = "team", connection = "con") =>
  backlog.append(team, connection, encodeRecord(connection, Buffer.from(text)));

async function textsOnDisk() {
  const texts: string[] = [];
  for (const file of await listFiles(folder)) {
    const { records } = await readRecords(filePath(folder, file), 0, file.size, Infinity);
    texts.push(...records.map(({ sealed }) => sealed.toString()));
  }
  return texts;
}

async function fileHandlePrototype() {
  const handle = await open(folder);
  await handle.close();
  return Object.getPrototypeOf(handle);
}

it("confirms records only after a flush, which they share", async () => {
  const prototype = await fileHandlePrototype();
  const { datasync } = prototype;
  let flushes = 0;
  vi.spyOn(prototype, "datasync").mockImplementation(async function () {
    await datasync.call(this);
    flushes++;
  });
  const backlog = newBacklog();
  const texts = Array.from({ length: 100 }, (_, n) => String(n));
  const flushesSeen = await Promise.all(texts.map((text) => append(backlog, text).then(() => flushes)));
  expect(new Set(flushesSeen)).toEqual(new Set([1]));
  expect(await textsOnDisk()).toEqual(texts);
});

it("refuses what a full disk did not take, leaves none of it behind, and carries on", async () => {
  const backlog = newBacklog();
  await append(backlog, "before");
  const full = Object.assign(new Error("no space left on device"), { code: "ENOSPC" });
  vi.spyOn(await fileHandlePrototype(), "datasync")
    .mockRejectedValueOnce(full)
    .mockRejectedValueOnce(full);
  await expect(append(backlog, "refused")).rejects.toBe(full);
  await expect(append(backlog, "refused in a new file")).rejects.toBe(full);
  await append(backlog, "after");
  expect(await textsOnDisk()).toEqual(["before", "after"]);
  expect(backlog.waitingBytes("team", "con")).toBe(backlog.bytes());
});

it("leaves room for other connections and other teams, and stays within its limit", async () => {
  const backlog = newBacklog();
  async function fill(team: string, connection: string) {
    const appends = [];
    while (backlog.hasRoom(team, connection, 2 * KIB)) appends.push(append(backlog, "x".repeat(KIB), team, connection));
    await Promise.all(appends);
    return backlog.waitingBytes(team, connection) / MIB;
  }
  expect(await fill("a", "first")).toBeCloseTo(1 / 2, 2);
  expect(await fill("a", "second")).toBeCloseTo(1 / 6, 2);
  for (let n = 0; n < 10; n++) await fill("a", `more${n}`);
  expect(backlog.bytes("a")).toBeLessThanOrEqual(0.75 * MIB);
  expect(await fill("b", "other")).toBeCloseTo(1 / 8, 2);

  const second = newBacklog();
  await second.scan();
  expect(second.bytes()).toBe(backlog.bytes());
  expect(second.hasRoom("a", "new", 4 * KIB)).toBe(false);
});

it("leaves a running process's files alone, and gives those of one that stopped to just one other", async () => {
  const [first, second, third] = [newBacklog(), newBacklog(), newBacklog()];
  await append(first, "one");
  await second.scan();
  expect(second.waitingBytes("team", "con")).toBe(0);
  await first.close();
  await Promise.all([second.scan(), third.scan()]);
  expect([second, third].filter((backlog) => backlog.waitingBytes("team", "con") > 0)).toHaveLength(1);
});

it("loses nothing when a process that was only stalled has its file adopted", async () => {
  const [stalled, other] = [newBacklog(), newBacklog()];
  await append(stalled, "one");
  const heartbeat = readdirSync(folder).find((name) => name.endsWith(".heartbeat"));
  utimesSync(path.join(folder, heartbeat), 0, 0);
  await other.scan();
  const [adopted] = other.queues.get("team").files;

  await append(stalled, "two");
  // The adopter reads only what the file had when it took it, so the second record must be in a new file.
  const [own] = stalled.queues.get("team").files;
  const textsOf = async ({ path, size }) => (await readRecords(path, 0, size, 9)).records.map((r) => String(r.sealed));
  expect([await textsOf(adopted), await textsOf(own)]).toEqual([["one"], ["two"]]);
});
