import fc from "fast-check";
import { expect, test } from "vitest";
import { DAY, MINUTE, SECOND } from "@/lib/base/clock";
import { nextHealth, statusColumns, type Health, type HealthSignal } from "@/lib/delivery/health";

const at = (milliseconds: number) => new Date(Date.UTC(2026, 0, 1) + milliseconds);
const HEALTHY = {
  ...statusColumns("active", at(0)),
  lastSuccessAt: null,
  lastFailureAt: null,
  lastError: null,
} as Health;
const FAILURE: HealthSignal = { error: "It responded with 500.", gone: false, probe: false };
const SUCCESS: HealthSignal = { ...FAILURE, error: null };

const failing = (times: number, apartMs: number, from = HEALTHY) =>
  Array.from({ length: times }).reduce<Health>(
    (health, _, index) => nextHealth(health, FAILURE, at(index * apartMs)),
    from,
  );

test("suspension takes both many failures and a long time", () => {
  expect(failing(1000, 100).status).toBe("active");
  expect(failing(9, DAY).status).toBe("active");
  expect(failing(10, MINUTE)).toMatchObject({
    status: "suspended",
    suspendedAt: at(9 * MINUTE),
    probeAt: at(9.5 * MINUTE),
  });
});

test("one success starts the count again", () => {
  const recovered = nextHealth(failing(9, MINUTE), SUCCESS, at(9 * MINUTE));
  expect(nextHealth(recovered, FAILURE, at(DAY))).toMatchObject({ status: "active", consecutiveFailures: 1 });
});

test("probes come less often as an outage goes on, heed Retry-After, and end after three days", () => {
  const suspended = { ...HEALTHY, ...statusColumns("suspended", at(0)) };
  const probed = (after: number, signal = {}) =>
    nextHealth(suspended, { ...FAILURE, probe: true, ...signal }, at(after));
  expect(probed(MINUTE).probeAt).toEqual(at(MINUTE + 30 * SECOND));
  expect(probed(20 * MINUTE).probeAt).toEqual(at(25 * MINUTE));
  expect(probed(DAY).probeAt).toEqual(at(DAY + 10 * MINUTE));
  expect(probed(MINUTE, { retryAfterSeconds: 600 }).probeAt).toEqual(at(11 * MINUTE));
  expect([probed(3 * DAY - 1).status, probed(3 * DAY).status]).toEqual(["suspended", "disabled"]);
  expect(probed(DAY, { error: null })).toMatchObject({ status: "active", probeAt: null, statusReason: null });
});

test("no attempt overrules a person who paused or disabled a destination", () => {
  const signal = fc.record({ error: fc.option(fc.constant("failed")), gone: fc.boolean(), probe: fc.boolean() });
  fc.assert(
    fc.property(fc.constantFrom("paused", "disabled"), fc.array(signal, { maxLength: 30 }), (status, signals) => {
      const after = signals.reduce((health, each, day) => nextHealth(health, each, at(day * DAY)), {
        ...HEALTHY,
        status,
      });
      expect(after.status).toBe(status);
    }),
    { seed: 4 },
  );
});

test("the recent attempts are the last 40, and start again after an hour without one", () => {
  const mixed = nextHealth(failing(50, 1), SUCCESS, at(MINUTE));
  expect(mixed.recentAttempts).toBe(`${"f".repeat(39)}s`);
  expect(nextHealth(mixed, SUCCESS, at(62 * MINUTE)).recentAttempts).toBe("s");
});

test("Retry-After holds a destination back for at most a day, and a shorter one does not undo a longer one", () => {
  const held = (from: Health, retryAfterSeconds: number) =>
    nextHealth(from, { ...FAILURE, holdsBack: true, retryAfterSeconds }, at(0));
  expect(held(held(HEALTHY, 60), 5).retryAfterAt).toEqual(at(MINUTE));
  expect(held(HEALTHY, 1e9).retryAfterAt).toEqual(at(DAY));
  expect(nextHealth(HEALTHY, { ...FAILURE, retryAfterSeconds: 60 }, at(0)).retryAfterAt).toBeNull();
});
