import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import fc from "fast-check";
import { afterAll, expect, it } from "vitest";
import { MIB } from "@/lib/base/limits";
import { encodeRecord, readRecords } from "@/lib/spool/records";

const folder = mkdtempSync(path.join(os.tmpdir(), "hookyard-"));
afterAll(() => rmSync(folder, { recursive: true }));

async function readAll(content: Buffer, maxRecords = 3) {
  const file = path.join(folder, "file");
  writeFileSync(file, content);
  const ids: string[] = [];
  let skipped = 0;
  for (let position = 0; position < content.length;) {
    const batch = await readRecords(file, position, content.length, maxRecords);
    expect(batch.end).toBeGreaterThan(position);
    ids.push(...batch.records.map(({ connectionId }) => connectionId));
    skipped += batch.skippedBytes;
    position = batch.end;
  }
  return { ids, skipped };
}

const recordsOf = (sizes: number[]) => sizes.map((size, n) => encodeRecord(String(n), Buffer.alloc(size, n + 1)));

it("reads records that straddle its reads, or are larger than one", async () => {
  for (const first of [MIB - 40, MIB - 20, MIB - 16, MIB - 14, 3 * MIB]) {
    const content = Buffer.concat(recordsOf([first, 10, 2 * MIB, 0]));
    expect(await readAll(content, 100)).toEqual({ ids: ["0", "1", "2", "3"], skipped: 0 });
  }
});

it("keeps the whole records of a file that is cut anywhere", async () => {
  const [first, second] = recordsOf([5, 20]);
  for (let length = 0; length < second.length; length++) {
    expect(await readAll(Buffer.concat([first, second.subarray(0, length)]))).toEqual({ ids: ["0"], skipped: length });
  }
});

it("loses only the damaged record when any one byte is changed", () =>
  fc.assert(
    fc.asyncProperty(fc.nat(4), fc.nat(), fc.integer({ min: 1, max: 255 }), async (damaged, offset, flip) => {
      const records = recordsOf([3, 40, 0, 17, 9]);
      records[damaged][offset % records[damaged].length] ^= flip;
      expect(await readAll(Buffer.concat(records))).toEqual({
        ids: ["0", "1", "2", "3", "4"].toSpliced(damaged, 1),
        skipped: records[damaged].length,
      });
    }),
    { seed: 1, numRuns: 150 },
  ));

it("finds the next record after damage that is longer than a read", async () => {
  const [record] = recordsOf([5]);
  for (const zeros of [MIB - 2, MIB, 2 * MIB + 7]) {
    expect(await readAll(Buffer.concat([Buffer.alloc(zeros), record]))).toEqual({ ids: ["0"], skipped: zeros });
  }
});
