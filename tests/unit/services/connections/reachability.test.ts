import { expect, test } from "vitest";
import { whyUnreachable } from "@/lib/services/connections/reachability";

test.each([
  ["http://127.0.0.1:3000", "loopback"],
  ["https://localhost", "loopback"],
  ["https://hub.localhost.", "loopback"],
  ["http://[::1]:3000", "loopback"],
  ["http://0.0.0.0", "loopback"],
  ["https://192.168.1.4", "private"],
  ["https://[fd00::1]", "private"],
  ["https://hookyard", "private"],
  ["https://hub.internal", "private"],
  ["http://hooks.example.com", "not_https"],
  ["https://hooks.example.com", undefined],
  ["https://localhost.example.com:8443", undefined],
])("%s is classified as %s", (origin, why) => {
  expect(whyUnreachable(`${origin}/in/token`)).toBe(why);
});
