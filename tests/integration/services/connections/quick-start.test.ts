import { expect, test } from "vitest";
import { LIMITED_KEY_RULES } from "@/lib/http/api/limited-keys";
import { PROVIDERS } from "@/lib/providers";
import { quickStart } from "@/lib/services/connections/quick-start";
import { send, useHub } from "@/tests/support/hub";

// No private address is allowed, as on a hub whose settings are unchanged.
const t = useHub({ ALLOW_PRIVATE_DESTINATIONS: "" });

test("every provider's first test event reaches one test inbox, with no secret and no route", async () => {
  const team = await t.team();
  const events = [];
  for (const { id, name } of PROVIDERS.filter(({ id }) => id !== "custom"))
    events.push(await quickStart(team.context, { name, provider: id }));
  for (const { id } of events) await team.delivery(id, "succeeded");
  expect(await team.list("/destinations")).toMatchObject([{ type: "inbox", name: "Test inbox" }]);
  expect(await team.list("/routes")).toEqual([]);
  expect((await team.get("/overview")).setup).toMatchObject({ connection: true, destination: false, delivery: false });
});

test("a start that fails leaves no connection", async () => {
  const team = await t.team();
  const { hub } = team.context;
  const ingest = { ...hub.ingest, store: () => Promise.reject(new Error("The disk is full.")) };
  const start = quickStart({ ...team.context, hub: { ...hub, ingest } }, { name: "Shop", provider: "shopify" });
  await expect(start).rejects.toThrow("The disk is full.");
  expect(await team.list("/connections")).toEqual([]);
});

test("the test inbox keeps the signed request, gets no real event, and is replaced once deleted", async () => {
  const team = await t.team();
  const connection = await team.connection();
  const sendTest = () => team.post(`/connections/${connection.id}/test`, { inbox: true });
  const event = await sendTest();
  const { id, destinationId } = await team.delivery(event.id, "succeeded");
  const [{ requestHeaders }] = (await team.get(`/deliveries/${id}`)).attempts;
  expect(requestHeaders).toMatchObject({ "webhook-id": event.id, "hookyard-test": "true" });

  const real = await send(connection);
  expect((await team.get(`/events/${real.json.id}`)).deliveries).toEqual([]);

  await team.raw("DELETE", `/destinations/${destinationId}`);
  const again = await team.delivery((await sendTest()).id, "succeeded");
  expect(again.destinationId).not.toBe(destinationId);
});

test("a key that is limited to some connections cannot use the team's inbox", async () => {
  const team = await t.team();
  const { id } = await team.connection();
  const rule = LIMITED_KEY_RULES["POST /connections/{id}/test"];
  await expect(rule({ ...team.context, connectionIds: [id] }, { id, inbox: true })).rejects.toThrow("inbox cannot");
});
