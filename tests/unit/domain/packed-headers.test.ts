import { expect, test } from "vitest";
import { packHeaders, unpackHeaders } from "@/lib/domain/packed-headers";

const event = { id: "evt_1", headers: { "x-signature": "s".repeat(64), "user-agent": "Vendor", "x-dropped": "a" } };

test("headers come back as they were sent, in order, without a second copy of the event's", () => {
  const sent = {
    "x-signature": event.headers["x-signature"],
    "user-agent": "Other",
    "webhook-id": "evt_1",
    "x-n": "0",
  };
  const stored = JSON.stringify(packHeaders(sent, event));
  expect(stored).not.toContain("sss");
  expect(Object.entries(unpackHeaders(JSON.parse(stored), event))).toEqual(Object.entries(sent));
});

test("stored attempts keep their meaning", () => {
  expect(unpackHeaders([2, 1, 1, 0, 21, "nosniff"], event)).toEqual({
    "webhook-id": "evt_1",
    "user-agent": "Vendor",
    "x-content-type-options": "nosniff",
  });
  expect(unpackHeaders({ date: "today" }, event)).toEqual({ date: "today" });
});
