import { expect, test } from "vitest";
import { send, startHub, useHub } from "@/tests/support/hub";
import { numbersIn, range } from "@/tests/support/scenarios";
import { quiet } from "@/tests/support/until";

const t = useHub();

test("two hubs on one database make each attempt once, and keep an order between them", async ({ onTestFinished }) => {
  const other = await startHub({ DATABASE_URL: t.databaseUrl });
  onTestFinished(other.stop);
  const team = await t.team();
  const [free, ordered] = [await team.pipe(), await team.pipe({ destination: { ordered: true } })];
  const either = ({ url }, n) => ({ url: n % 2 ? url : url.replace(t.url, other.url) });
  const burst = Promise.all(range(200).map((n) => send(either(free.connection, n), { n })));
  for (const n of range(30)) await send(either(ordered.connection, n), { n });
  await Promise.all([burst, free.sink.got(200), ordered.sink.got(30)]);
  await quiet();
  expect(numbersIn(free.sink.calls).sort((a, b) => a - b)).toEqual(range(200));
  expect(numbersIn(ordered.sink.calls)).toEqual(range(30));
});
