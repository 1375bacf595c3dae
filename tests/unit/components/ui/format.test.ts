import { afterEach, expect, test, vi } from "vitest";
import { formatClock, formatLocal } from "@/components/ui/format";

afterEach(() => void vi.restoreAllMocks());

const inZone = (minutesAhead: number) => vi.spyOn(Date.prototype, "getTimezoneOffset").mockReturnValue(-minutesAhead);

test.each([
  [0, "2030-06-15 23:05:09 UTC"],
  [330, "2030-06-16 04:35:09 UTC+5:30"],
  [-480, "2030-06-15 15:05:09 UTC-8"],
])("a local time names its offset of %i minutes", (ahead, expected) => {
  inZone(ahead);
  expect(formatLocal(new Date("2030-06-15T23:05:09Z"))).toBe(expected);
});

test("a clock time has its date unless that is today in the local zone", () => {
  inZone(120);
  const now = new Date("2030-06-16T10:00:00Z");
  expect(formatClock(new Date("2030-06-15T23:05:09Z"), now)).toBe("01:05:09");
  expect(formatClock(new Date("2030-06-15T12:05:09Z"), now)).toMatch(/^Jun 1[56], 14:05$/);
  expect(formatClock(new Date("2029-06-15T12:05:09Z"), now)).toBe("2029-06-15 14:05");
});
