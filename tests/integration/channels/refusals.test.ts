import { describe, expect, test } from "vitest";
import { startDestination } from "@/tests/support/destination";
import { useHub } from "@/tests/support/hub";
import { routedTo } from "@/tests/support/routed";
import { until } from "@/tests/support/until";

const t = useHub();

const hasStatus = (team, path, status) =>
  until(`a destination that is ${status}`, async () => {
    const destination = await team.get(path);
    return destination.status === status && destination;
  });

describe("a channel", () => {
  async function channel(type, respond) {
    const sink = await startDestination(respond);
    const fields = {
      telegram: { baseUrl: sink.url, botToken: "1:made-up", chatId: "-1" },
      pagerduty: { baseUrl: sink.url, routingKey: "a".repeat(32) },
    }[type] ?? { url: sink.url };
    return { sink, ...(await routedTo(t, { type, ...fields, rateLimit: null, retrySchedule: [600] })) };
  }
  const always = (status, body) => (_call, res) => void res.writeHead(status).end(body);

  test.each([
    ["discord", 404, '{"message":"Unknown Webhook","code":10015}', "no longer has this webhook"],
    ["slack", 404, "no_service", "Add the webhook again"],
    ["telegram", 403, '{"description":"Forbidden: bot was kicked from the group chat"}', "bot was kicked"],
    ["pagerduty", 400, "Invalid routing key", "integration key"],
    ["teams", 400, '{"error":{"code":"WorkflowTriggerIsNotEnabled"}}', "Turn it on"],
    ["teams", 404, '{"error":{"code":"WorkflowNotFound"}}', "Create another workflow"],
    ["teams", 401, '{"error":{"code":"AuthorizationFailed"}}', "whole URL"],
    ["teams", 401, '{"error":{"code":"DirectApiAuthorizationRequired"}}', "Let anyone trigger it"],
  ])("%s is disabled by a %i that says %s, and its delivery waits", async (type, status, body, words) => {
    const { team, path, emit } = await channel(type, always(status, body));
    const eventId = await emit();
    expect((await hasStatus(team, path, "disabled")).statusReason).toContain(words);
    await team.delivery(eventId, "pending", 1);
  });

  test.each([
    ["pagerduty", 400, '{"status":"invalid event"}', "failed"],
    ["discord", 400, '{"message":"Invalid Form Body","code":50035}', "failed"],
    ["slack", 400, "invalid_payload", "failed"],
    ["telegram", 400, '{"description":"Bad Request: message is too long"}', "failed"],
    ["telegram", 404, "<h1>A gateway's own page</h1>", "retrying"],
    ["pagerduty", 500, "", "retrying"],
    ["teams", 400, '{"error":{"code":"TriggerInputSchemaMismatch"}}', "failed"],
    ["teams", 404, "<h1>A gateway's own page</h1>", "retrying"],
  ])("%s stays active after a %i that says %s, and the delivery is %s", async (type, status, body, result) => {
    const { team, path, emit } = await channel(type, always(status, body));
    await team.delivery(await emit(), result, 1);
    expect(await team.get(path)).toMatchObject({ status: "active" });
  });

  test("follows a Telegram group that became a supergroup, and says so", async () => {
    const moved = '{"description":"Bad Request: upgraded","parameters":{"migrate_to_chat_id":-1001234567890}}';
    const { sink, team, destination, path, emit } = await channel("telegram", (call, res) =>
      JSON.parse(call.body).chat_id === "-1" ? always(400, moved)(call, res) : 200,
    );
    const { attempts } = await team.delivery(await emit(), "succeeded", 1);
    expect(attempts[0].error).toContain("supergroup");
    await team.delivery(await emit(), "succeeded", 1);
    expect(sink.calls.map((call) => JSON.parse(call.body).chat_id)).toEqual(["-1", "-1001234567890", "-1001234567890"]);
    expect((await team.get(path)).fields.chatId).toBe("-1001234567890");
    const entries = await t.hub
      .sql`select action from audit_entries where subject_id = ${destination.id} and actor_name = 'Hookyard'`;
    expect([...entries]).toEqual([{ action: "destination.updated" }]);
  });

  test("sends Discord its own form of User-Agent", async () => {
    const { sink, ping } = await channel("discord", () => 200);
    await ping();
    expect(sink.calls[0].headers["user-agent"]).toMatch(/^DiscordBot \(http\S+, \S+\)/);
  });
});
