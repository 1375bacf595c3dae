import { expect, test } from "vitest";
import { previewRoute } from "@/lib/services/routes/preview";
import { send, useHub } from "@/tests/support/hub";

const t = useHub();

async function previewOn(body, rules) {
  const team = await t.team();
  const { connection } = await team.pipe();
  await send(connection, body);
  return previewRoute(team.context, { connectionIds: [connection.id], ...rules });
}

test.each([
  ["order.id", "7", []],
  ["items.*.sku", "a, b", []],
  ["order", null, []],
  ["order.di", null, ["order.di"]],
])("a preview with the orderKey %s shows the value %j", async (orderKey, orderValue, missingPaths) => {
  const body = { order: { id: 7 }, items: [{ sku: "a" }, { sku: "b" }] };
  expect(await previewOn(body, { orderKey, delaySeconds: 30 })).toMatchObject({
    data: [{ outcome: "sent", orderValue, delaySeconds: 30 }],
    missingPaths,
  });
});

test.each([[{ orderKey: null, delaySeconds: 0 }], [{ orderKey: "id", delaySeconds: 30, eventTypes: ["other"] }]])(
  "a preview with %j shows no order and no delay",
  async (rules) => {
    const { data } = await previewOn({ id: 7 }, rules);
    expect(data[0]).not.toHaveProperty("orderValue");
    expect(data[0]).not.toHaveProperty("delaySeconds");
  },
);

test("a preview refuses a delay on a synchronous route, as saving does", async () => {
  await expect(previewOn({}, { synchronous: true, delaySeconds: 5 })).rejects.toThrow("cannot have delaySeconds");
});
