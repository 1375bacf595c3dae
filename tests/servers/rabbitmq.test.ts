import { readFileSync } from "node:fs";
import { connect } from "amqplib";
import { Webhook } from "standardwebhooks";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { certificateFor, trust } from "@/tests/support/certificate";
import { useHub } from "@/tests/support/hub";
import { signalGroup } from "@/tests/support/process";
import { routedTo } from "@/tests/support/routed";
import { until } from "@/tests/support/until";
import { startRabbitmq, startSquid, usePrograms } from "./programs";

const programs = usePrograms();
const certificate = certificateFor("localhost");
let broker, consumer, channel;

beforeAll(async () => {
  broker = await startRabbitmq(programs, certificate);
  consumer = await connect(broker.url);
  channel = await consumer.createChannel();
});
afterAll(() => consumer?.close());

const t = useHub();
const newQueue = async (options = {}) => (await channel.assertQueue("", options)).queue;
const rabbit = (fields, hub = t) =>
  routedTo(hub, { type: "rabbitmq", url: broker.url, retrySchedule: [600], ...fields });

test("an event reaches a topic exchange byte for byte, signed and persistent, under its type", async () => {
  const queue = await newQueue();
  await channel.bindQueue(queue, "amq.topic", "push");
  const { team, destination, emit } = await rabbit({ exchange: "amq.topic" });
  const eventId = await emit('{"city": "Köln"}');
  const delivery = await team.delivery(eventId, "succeeded", 1);
  const { content, properties } = await channel.get(queue);
  expect(content.toString()).toBe('{"city": "Köln"}');
  expect(properties).toMatchObject({
    messageId: eventId,
    type: "push",
    deliveryMode: 2,
    contentType: "application/json",
  });
  expect(new Webhook(destination.secret).verify(content, properties.headers)).toEqual({ city: "Köln" });
  expect(JSON.stringify([delivery, await team.list("/destinations")])).not.toMatch(/p(@|%40)ss/);
});

test("of messages that are sent at once, only those that reach a queue succeed", async () => {
  const queue = await newQueue();
  await channel.bindQueue(queue, "amq.direct", "bound");
  const { team, emit } = await rabbit({ exchange: "amq.direct" });
  const ids = await Promise.all(
    Array.from({ length: 20 }, (_, n) => emit({ n }, { type: n % 2 ? "bound" : "unbound" })),
  );
  for (const [n, id] of ids.entries()) {
    const { attempts } = await team.delivery(id, n % 2 ? "succeeded" : "retrying", 1);
    expect(attempts[0].error).toEqual(n % 2 ? null : expect.stringContaining("no queue is bound"));
  }
  expect(await channel.checkQueue(queue)).toMatchObject({ messageCount: 10 });
});

test("a ping names what is wrong", async () => {
  const full = await newQueue({ maxLength: 0, arguments: { "x-overflow": "reject-publish" } });
  const cases = [
    [{ url: broker.url.replace("word", "wrong") }, "refused the user or password"],
    [{ url: `${broker.url}/missing` }, "virtual host does not exist"],
    [{ exchange: "missing" }, "no exchange 'missing'"],
    [{ routingKey: full }, "queue is full"],
    [{ url: `amqps://hub:x@localhost:${broker.tlsPort}` }, "self-signed"],
    [{ url: t.url.replace("http", "amqp") }, "speaks AMQP"],
  ];
  for (const [fields, words] of cases) {
    const { ping } = await rabbit(fields);
    expect([await ping(), await ping()]).toMatchObject(
      Array(2).fill({ ok: false, error: expect.stringContaining(words) }),
    );
  }
});

test("a message that is too large for the broker fails at once, and the next one goes through", async () => {
  const { team, emit } = await rabbit({ routingKey: await newQueue() });
  await team.delivery(await emit("a".repeat(200_000)), "failed", 1);
  await team.delivery(await emit(), "succeeded", 1);
});

test("amqps is verified against the broker's name", async () => {
  trust(certificate);
  const url = `amqps://hub:p%40ss%2Fword@localhost:${broker.tlsPort}/%2F`;
  const { ping } = await rabbit({ url, routingKey: await newQueue() });
  expect(await ping()).toMatchObject({ ok: true });
});

test("a broker that stops responding times the attempt out, and is connected to again afterwards", async () => {
  const { team, path, ping } = await rabbit({ routingKey: await newQueue() });
  expect(await ping()).toMatchObject({ ok: true });
  await team.patch(path, { timeoutSeconds: 0.5 });
  signalGroup(broker.child, "SIGSTOP");
  onTestFinished(() => signalGroup(broker.child, "SIGCONT"));
  expect(await ping()).toMatchObject({ ok: false, error: expect.stringContaining("did not confirm") });
  signalGroup(broker.child, "SIGCONT");
  await team.patch(path, { timeoutSeconds: 30 });
  expect(await ping()).toMatchObject({ ok: true });
});

describe("with Squid as OUTBOUND_PROXY", () => {
  let squid;
  const proxied = useHub(async () => ({ OUTBOUND_PROXY: (squid = await startSquid(programs)).url }));
  const tunnelled = (port) =>
    until("the tunnel in Squid's log", () => readFileSync(squid.log, "utf8").includes(`CONNECT 127.0.0.1:${port}`));

  test("a broker is reached through a tunnel", async () => {
    expect(await (await rabbit({ routingKey: await newQueue() }, proxied)).ping()).toMatchObject({ ok: true });
    // Squid logs a tunnel when it ends, as this one does when the broker refuses the password.
    await (await rabbit({ url: broker.url.replace("word", "wrong") }, proxied)).ping();
    await tunnelled(broker.port);
  });

  test("an HTTP destination is reached through a tunnel", async () => {
    const team = await proxied.team();
    const { sink, destination } = await team.pipe();
    expect(await team.post(`/destinations/${destination.id}/ping`)).toMatchObject({ ok: true });
    sink.close();
    await tunnelled(new URL(sink.url).port);
  });
});
