import { describe, expect, test } from "vitest";
import { updateDestination } from "@/lib/services/destinations/update";
import { startDestination } from "@/tests/support/destination";
import { useHub } from "@/tests/support/hub";
import { routedTo } from "@/tests/support/routed";

const t = useHub();

const fieldOf = async (response) => (await response).json.error.field;

describe("a queue or a store", () => {
  const key = { accessKeyId: "hub", secretAccessKey: "made-up-secret" };
  const types = (url) => [
    ["queueUrl", { type: "sqs", queueUrl: `${url}/1/orders`, ...key }],
    ["endpoint", { type: "s3", endpoint: url, bucket: "events", ...key }],
    ["url", { type: "rabbitmq", url: url.replace("http://", "amqp://hub:made-up-secret@") }],
  ];

  test("passes the SSRF guard, and only an admin may move its credentials", async () => {
    const { origin } = new URL((await startDestination()).url);
    for (const [field, fields] of types(origin)) {
      const { team, destination, path } = await routedTo(t, fields);
      const moved = (host) => ({ [field]: fields[field].replace("127.0.0.1", host) });
      expect(await fieldOf(team.raw("PATCH", path, moved("127.0.0.2")))).toBe(field);
      const asMember = updateDestination(
        { ...team.context, role: "member" },
        { id: destination.id, ...moved("localhost") },
      );
      await expect(asMember).rejects.toThrow("Only an admin");
      expect(JSON.stringify(destination)).not.toContain("made-up");
    }
  });

  test("does not take just any server's 200 for a stored message", async () => {
    const { origin } = new URL((await startDestination()).url);
    for (const [, fields] of types(origin)) {
      expect(await (await routedTo(t, fields)).ping()).toMatchObject({ ok: false, error: expect.any(String) });
    }
  });

  test("gives a FIFO queue one deduplication id for a delivery's retries, and a new one for a replay", async () => {
    const statuses = [500, 200, 500, 200, 200];
    const sink = await startDestination((_call, res) => void res.writeHead(statuses.shift()).end('{"MessageId":"1"}'));
    const fields = { type: "sqs", queueUrl: `${sink.url}.fifo`, ...key, retrySchedule: [0] };
    const { team, destination, emit } = await routedTo(t, fields);
    const eventId = await emit();
    await team.delivery(eventId, "succeeded", 2);
    await team.post("/replays", { destinationId: destination.id });
    await team.post(`/deliveries/${(await team.delivery(eventId, "succeeded", 4)).id}/resend`);
    const ids = (await sink.got(5)).map(({ body }) => JSON.parse(body).MessageDeduplicationId);
    expect(ids.map((id) => ids.indexOf(id))).toEqual([0, 0, 2, 2, 4]);
  });

  test("fails a message that is too large for SQS without sending it", async () => {
    const sink = await startDestination();
    const { team, emit } = await routedTo(t, types(sink.url)[0][1]);
    const { attempts } = await team.delivery(await emit("a".repeat(1024 * 1024)), "failed", 1);
    expect([attempts[0].error, sink.calls]).toEqual([expect.stringContaining("1 MiB"), []]);
  });
});
