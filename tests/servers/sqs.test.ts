import { AwsClient } from "aws4fetch";
import { Webhook } from "standardwebhooks";
import { beforeAll, expect, test } from "vitest";
import { useHub } from "@/tests/support/hub";
import { routedTo } from "@/tests/support/routed";
import { startMoto, usePrograms } from "./programs";

const programs = usePrograms();
const t = useHub();
let endpoint, key;

const clientOf = (service, credentials) => new AwsClient({ service, region: "us-east-1", retries: 0, ...credentials });

beforeAll(async () => {
  endpoint = await startMoto(programs, 3);
  async function iam(parameters) {
    const body = new URLSearchParams({ Version: "2010-05-08", UserName: "hub", ...parameters }).toString();
    const headers = { "content-type": "application/x-www-form-urlencoded" };
    return (
      await clientOf("iam", { accessKeyId: "a", secretAccessKey: "b" }).fetch(endpoint, { body, headers })
    ).text();
  }
  const policy = { Version: "2012-10-17", Statement: [{ Effect: "Allow", Action: "sqs:*", Resource: "*" }] };
  await iam({ Action: "CreateUser" });
  await iam({ Action: "PutUserPolicy", PolicyName: "sqs", PolicyDocument: JSON.stringify(policy) });
  const xml = await iam({ Action: "CreateAccessKey" });
  key = { accessKeyId: /<AccessKeyId>(.*?)</.exec(xml)[1], secretAccessKey: /<SecretAccessKey>(.*?)</.exec(xml)[1] };
});

async function sqs(action, input) {
  const headers = { "content-type": "application/x-amz-json-1.0", "x-amz-target": `AmazonSQS.${action}` };
  return (await clientOf("sqs", key).fetch(endpoint, { headers, body: JSON.stringify(input) })).json();
}

async function queue(QueueName, route = {}) {
  const Attributes = QueueName.endsWith(".fifo") ? { FifoQueue: "true" } : {};
  const { QueueUrl } = await sqs("CreateQueue", { QueueName, Attributes });
  const all = { QueueUrl, MaxNumberOfMessages: 10, MessageAttributeNames: ["All"], AttributeNames: ["All"] };
  const routed = await routedTo(t, { type: "sqs", queueUrl: QueueUrl, ...key, retrySchedule: [600] }, route);
  return { ...routed, receive: async () => (await sqs("ReceiveMessage", all)).Messages ?? [] };
}

const attributesOf = ({ MessageAttributes }) =>
  Object.fromEntries(Object.entries(MessageAttributes).map(([name, { StringValue }]) => [name, StringValue]));

test("an event arrives as the message's body, signed, with its headers as attributes", async () => {
  const { team, destination, emit, receive } = await queue("orders");
  const delivery = await team.delivery(await emit('{"city": "Köln 📦"}'), "succeeded", 1);
  const [message] = await receive();
  const attributes = attributesOf(message);
  expect(new Webhook(destination.secret).verify(message.Body, attributes)).toEqual({ city: "Köln 📦" });
  expect(JSON.parse(attributes["hookyard-headers"])).toMatchObject({ "x-github-event": "push" });
  expect(JSON.stringify([delivery, destination])).not.toContain(key.secretAccessKey);
});

test("a body that SQS cannot carry as text is encoded", async () => {
  const { team, emit, receive } = await queue("bytes");
  for (const body of [Buffer.from([255, 0]), "a\0", ""]) await team.delivery(await emit(body), "succeeded", 1);
  const got = (await receive()).map((message) => [attributesOf(message)["hookyard-encoding"], message.Body]);
  expect(got).toEqual([
    ["base64", "/wA="],
    ["base64", "YQA="],
    ["empty", "-"],
  ]);
});

test("a FIFO queue gets a connection's events as one group, and does not drop a resend", async () => {
  const { team, connection, emit, receive } = await queue("events.fifo");
  const eventId = await emit();
  const { id } = await team.delivery(eventId, "succeeded", 1);
  await team.post(`/deliveries/${id}/resend`);
  await team.delivery(eventId, "succeeded", 2);
  expect((await receive()).map(({ Attributes }) => Attributes.MessageGroupId)).toEqual([connection.id, connection.id]);
});

test("a FIFO queue gets a group for each value of the route's orderKey", async () => {
  const { team, emit, receive } = await queue("keyed.fifo", { orderKey: "order" });
  for (const order of ["A", "B", "A"]) await team.delivery(await emit({ order }), "succeeded", 1);
  const pairs = (await receive()).map(({ Body, Attributes }) => [Body, Attributes.MessageGroupId]);
  expect(pairs).toHaveLength(3);
  expect([new Set(pairs.map(String)).size, new Set(pairs.map(([, group]) => group)).size]).toEqual([2, 2]);
});

test("a ping succeeds, but not for a missing queue or with a wrong key", async () => {
  const { team, destination, path, ping } = await queue("pinged");
  expect(await ping()).toMatchObject({ ok: true });
  await team.patch(path, { queueUrl: `${destination.target}-missing` });
  expect(await ping()).toMatchObject({ ok: false, error: expect.stringMatching(/NonExistent|DoesNotExist/) });
  await team.patch(path, { queueUrl: destination.target, secretAccessKey: "a-wrong-key" });
  expect(await ping()).toMatchObject({ ok: false, statusCode: 403 });
});
