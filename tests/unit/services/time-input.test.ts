import { expect, test } from "vitest";
import { timeInput } from "@/lib/services/time-input";

test.each([
  ["2026-01-31", "2026-01-31T00:00:00.000Z"],
  ["2026-01-31 09:30:00Z", "2026-01-31T09:30:00.000Z"],
  ["2026-01-31T09:30Z", "2026-01-31T09:30:00.000Z"],
  ["2026-01-31 9:30 utc", "2026-01-31T09:30:00.000Z"],
  ["2026-01-31T09:30:00+0100", "2026-01-31T08:30:00.000Z"],
  ["2026-01-31 09:30:00.5 -05", "2026-01-31T14:30:00.500Z"],
  ["2026-01-31T09:30:00 05:30", "2026-01-31T04:00:00.000Z"],
])("%s is %s", (text, time) => expect(new Date(timeInput.parse(text)).toISOString()).toBe(time));

test.each([
  ["2026-01-31 09:30", "has no time zone"],
  ["2026-02-30", "that exists"],
  ["2026-01-31T25:00Z", "that exists"],
  ["yesterday", "such as 2026-01-31"],
])("%s is refused", (text, message) => expect(timeInput.safeParse(text).error.issues[0].message).toContain(message));
