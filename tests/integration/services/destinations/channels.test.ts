import { describe, expect, onTestFinished, test } from "vitest";
import { startChatServer } from "@/tests/support/chat-servers";
import { SECRET, useHub } from "@/tests/support/hub";
import { sendTracker } from "@/tests/support/tracker";

const t = useHub();

async function setUp(type) {
  const [team, server] = [await t.team(), await startChatServer(type)];
  onTestFinished(() => server.close());
  const destination = await team.post("/destinations", { name: "Ops", type, ...server.fields });
  const connection = await team.connection("easypost", { secret: SECRET });
  const { id: routeId } = await team.post("/routes", { connectionId: connection.id, destinationId: destination.id });
  return { team, server, destination, connection, routeId };
}

describe.each(["slack", "teams", "discord", "telegram", "pagerduty"])("%s", (type) => {
  test("gets a readable message with a link to the event, and its secret is shown nowhere", async () => {
    const { team, server, destination, connection } = await setUp(type);
    const { id } = await sendTracker(connection, "0034", "failure", '"status_detail":"recipient_not_available"');
    const delivery = await team.delivery(id, "succeeded", 1);
    expect(server.refusals).toEqual([]);
    expect(server.messages).toHaveLength(1);
    const [{ text, body }] = server.messages;
    expect(text.replaceAll("\\", "")).toContain("DHL 0034: delivery failed, recipient not available");
    expect(JSON.stringify(body)).toContain(`${t.url}/t/${team.id}/events/${id}`);

    const preview = await team.post("/routes/preview", {
      connectionIds: [connection.id],
      destinationId: destination.id,
    });
    expect(preview.data[0].body).toMatch(/^DHL 0034: delivery failed/);
    // Every secret of the stand-in servers has these words in it.
    const secret = /made-?up/;
    expect(JSON.stringify(server.fields)).toMatch(secret);
    const rows = await t.hub.sql`select * from destinations, audit_entries where destinations.id = ${destination.id}`;
    expect(JSON.stringify([destination, delivery, rows])).not.toMatch(secret);
    expect(destination.secret).toBeUndefined();
  });

  test("keeps its secret through a patch, and takes a ping", async () => {
    const { team, server, destination } = await setUp(type);
    expect(destination.rateLimit).not.toBeNull();
    await team.patch(`/destinations/${destination.id}`, { name: "Renamed" });
    expect(await team.post(`/destinations/${destination.id}/ping`)).toMatchObject({ ok: true });
    expect(server.messages[0].text).toContain("Test");
  });
});

test("a channel takes neither the unified format nor headers nor a rotation", async () => {
  const { team, destination, routeId } = await setUp("slack");
  const path = `/destinations/${destination.id}`;
  expect((await team.raw("PATCH", `/routes/${routeId}`, { format: "unified" })).json.error.field).toBe("format");
  expect((await team.raw("PATCH", path, { headers: { "x-a": "1" } })).json.error.field).toBe("headers");
  expect((await team.raw("POST", `${path}/rotate-secret`, {})).status).toBe(400);
});

test.each([
  ["telegram", { botToken: "wrong-secret" }],
  ["telegram", { chatId: null }],
  ["pagerduty", { routingKey: "wrong-secret" }],
  ["pagerduty", { severity: "loud" }],
  ["slack", { url: "wrong-secret" }],
])("%s refuses %j by the field's name, without repeating it", async (type, bad) => {
  const { team, destination } = await setUp(type);
  const { status, json } = await team.raw("PATCH", `/destinations/${destination.id}`, bad);
  expect([status, json.error.field]).toEqual([400, Object.keys(bad)[0]]);
  expect(json.error.message).not.toContain("wrong-secret");
});
