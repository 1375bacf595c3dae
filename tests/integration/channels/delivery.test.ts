import { HTTP, type CloudEvent } from "cloudevents";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { CHANNEL_TYPES } from "@/lib/channels";
import { confirmAddress } from "@/lib/services/destinations/confirm-address";
import { startChatServer } from "@/tests/support/chat-servers";
import { historyBuilder } from "@/tests/support/history";
import { send, useHub } from "@/tests/support/hub";
import { startSmtp } from "@/tests/support/smtp";

const smtp = await startSmtp();
afterAll(() => smtp.close());
const t = useHub({ SMTP_URL: smtp.url });

const TITLE = "DHL 0034: delivery failed";

/** Creates a carrier's connection and routes it to a new destination. */
async function routeTo(fields, route = {}) {
  const team = await t.team();
  const carrier = await historyBuilder(team).connection();
  const destination = await team.post("/destinations", { name: "People", ...fields });
  await team.post("/routes", { connectionId: carrier.id, destinationId: destination.id, ...route });
  const report = () => carrier.post("tracker.updated", { tracking_code: "0034", carrier: "DHL", status: "failure" });
  return { team, carrier, destination, report };
}

async function chat(type) {
  const server = await startChatServer(type);
  onTestFinished(() => server.close());
  return server;
}

describe.each(CHANNEL_TYPES.filter((type) => type !== "email"))("%s", (type) => {
  test("gets a failed delivery as a sentence with the event's link, and the history keeps no secret", async () => {
    const { fields, messages } = await chat(type);
    const { team, destination, report } = await routeTo({ type, ...fields });
    const eventId = await report();
    const delivery = await team.delivery(eventId, "succeeded", 1);
    expect(messages[0].text.replaceAll("\\", "")).toContain(TITLE);
    expect(JSON.stringify(messages[0].body)).toContain(`${t.url}/t/${team.id}/events/${eventId}`);
    expect(JSON.stringify([delivery, destination, await team.list("/destinations")])).not.toMatch(/made-?up/);
  });

  test("delays the retry for as long as its rate-limit response asks", async () => {
    const { fields, throttle } = await chat(type);
    const { team, report } = await routeTo({ type, ...fields, retrySchedule: [1] });
    throttle(600);
    const { attempts, nextAttemptAt } = await team.delivery(await report(), "retrying", 1);
    expect(attempts).toMatchObject([{ statusCode: 429 }]);
    const waitSeconds = (Date.parse(nextAttemptAt) - Date.parse(attempts[0].startedAt)) / 1000;
    expect(waitSeconds).toBeGreaterThanOrEqual(type === "pagerduty" ? 59 : 599);
  });
});

test("a mailbox gets the events that waited once it has confirmed", async () => {
  const to = "ops@example.com";
  const { team, report } = await routeTo({ type: "email", to });
  const eventId = await report();
  const [, id, token] = /confirm-address\/(\S+)\/(\S+)/.exec((await smtp.mailTo(to)).text);
  expect(await team.delivery(eventId, "pending")).toMatchObject({ attempts: [] });
  await confirmAddress(t.hub, { id, token });
  expect(await smtp.mailTo(to, 2)).toMatchObject({ subject: TITLE, text: expect.stringContaining(eventId) });
});

test("a transform can write a message's text, which is made inert like any other", async () => {
  const { fields, messages } = await chat("slack");
  const transform = "const transform = ({ body }) => ({ text: `<!channel> ${body.result.count} labels` })";
  const { team, carrier } = await routeTo({ type: "slack", ...fields }, { transform });
  await team.delivery(await carrier.post("batch.created", { count: 3 }), "succeeded");
  expect(messages[0].text).toContain("Text: ‹!channel› 3 labels");
});

test("a unified event arrives as a valid CloudEvent with the vendor's own text in it", async () => {
  const team = await t.team();
  const { connection, sink } = await team.pipe({ route: { format: "unified" } });
  const json = '{ "id": 12345678901234567891, "price": 1.10 }';
  await team.delivery((await send(connection, json)).json.id, "succeeded");
  const [{ headers, body }] = sink.calls;
  expect((HTTP.toEvent({ headers, body: body.toString() }) as CloudEvent).validate()).toBe(true);
  expect(body.toString()).toContain(`"payload":${json}`);
});
