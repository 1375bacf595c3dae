import { afterEach, expect, test, vi } from "vitest";
import { callerOf } from "@/lib/auth/caller";

const callerAt = (peer, forwardedFor = "") =>
  callerOf(new Headers({ "x-hookyard-peer": peer, "x-forwarded-for": forwardedFor }), {
    TRUSTED_PROXIES: ["10.0.0.0/8"],
  });

afterEach(() => vi.unstubAllGlobals());

test("without the thin server, no header is trusted", () => {
  expect(callerAt("192.0.2.1", "192.0.2.2")).toBeNull();
});

test("behind it, the caller is the peer or what a trusted proxy says, and for IPv6 its /64", () => {
  vi.stubGlobal(Symbol.for("hookyard.thinServer"), true);
  expect(callerAt("192.0.2.1", "192.0.2.2")).toBe("192.0.2.1");
  expect(callerAt("10.0.0.1", "192.0.2.3, 192.0.2.2")).toBe("192.0.2.2");
  expect(callerAt("2001:db8:0:1:a:b:c:d")).toBe("2001:db8:0:1::/64");
});
