import fc from "fast-check";
import { expect, test } from "vitest";
import { DAY, MINUTE, SECOND } from "@/lib/base/clock";
import { nextHealth, statusColumns, type Health, type HealthSignal } from "@/lib/delivery/health";

const at = (milliseconds: number) => new Date(Date.UTC(2026, 0, 1) + milliseconds);
const WELL = { ...statusColumns("active", at(0)), lastSuccessAt: null, lastError: null } as Health;
const FAILURE: HealthSignal = { error: "It answered 500.", gone: false, probe: false };
const SUCCESS: HealthSignal = { ...FAILURE, error: null };

const failing = (times: number, apartMs: number, from = WELL) =>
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
  const mended = nextHealth(failing(9, MINUTE), SUCCESS, at(9 * MINUTE));
  expect(nextHealth(mended, FAILURE, at(DAY))).toMatchObject({ status: "active", consecutiveFailures: 1 });
});

test("probes come less often as an outage goes on, heed Retry-After, and end after three days", () => {
  const suspended = { ...WELL, ...statusColumns("suspended", at(0)) };
  const probed = (after: number, sign = {}) => nextHealth(suspended, { ...FAILURE, probe: true, ...sign }, at(after));
  expect(probed(MINUTE).probeAt).toEqual(at(MINUTE + 30 * SECOND));
  expect(probed(20 * MINUTE).probeAt).toEqual(at(25 * MINUTE));
  expect(probed(DAY).probeAt).toEqual(at(DAY + 10 * MINUTE));
  expect(probed(MINUTE, { retryAfterSeconds: 600 }).probeAt).toEqual(at(11 * MINUTE));
  expect([probed(3 * DAY - 1).status, probed(3 * DAY).status]).toEqual(["suspended", "disabled"]);
  expect(probed(DAY, { error: null })).toMatchObject({ status: "active", probeAt: null, statusReason: null });
});

test("no attempt overrules a person who paused or disabled a destination", () => {
  const sign = fc.record({ error: fc.option(fc.constant("failed")), gone: fc.boolean(), probe: fc.boolean() });
  fc.assert(
    fc.property(fc.constantFrom("paused", "disabled"), fc.array(sign, { maxLength: 30 }), (status, signs) => {
      const after = signs.reduce((health, each, day) => nextHealth(health, each, at(day * DAY)), { ...WELL, status });
      expect(after.status).toBe(status);
    }),
    { seed: 4 },
  );
});
