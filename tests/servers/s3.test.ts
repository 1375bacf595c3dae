import { randomBytes } from "node:crypto";
import { AwsClient } from "aws4fetch";
import { Webhook } from "standardwebhooks";
import { beforeAll, expect, test } from "vitest";
import { useHub } from "@/tests/support/hub";
import { routedTo } from "@/tests/support/routed";
import { until } from "@/tests/support/until";
import { startSeaweed, usePrograms } from "./programs";

const programs = usePrograms();
const t = useHub();
const key = { accessKeyId: "hub", secretAccessKey: "made-up/secret+key" };
const store = new AwsClient({ ...key, service: "s3", retries: 0 });
let endpoint;

beforeAll(async () => {
  endpoint = await startSeaweed(programs, key);
  const put = async (name, body?) => (await store.fetch(`${endpoint}/${name}`, { method: "PUT", body })).ok;
  await until("the bucket", () => put("events"), 120);
  await until("a volume", () => put("events/first", "first"), 120);
});

const bucket = (fields = {}) => routedTo(t, { type: "s3", endpoint, bucket: "events", ...key, ...fields });

async function objectOf(team, eventId) {
  const { attempts } = await team.delivery(eventId, "succeeded", 1);
  const name = /^Stored as (.*)\.$/.exec(attempts[0].responseBody)[1];
  const response = await store.fetch(`${endpoint}/events/${name}`);
  return { name, headers: response.headers, body: Buffer.from(await response.arrayBuffer()) };
}

test("an event becomes an object under its date and id, with its signature in the metadata", async () => {
  const { team, destination, emit } = await bucket({ prefix: "hooks/team=a" });
  const eventId = await emit('{"city": "Köln"}', { headers: { "x-long": "a".repeat(3000), "x-odd": "a  b" } });
  const { name, headers, body } = await objectOf(team, eventId);
  expect(name).toMatch(new RegExp(`^hooks/team=a/\\d{4}/\\d\\d/\\d\\d/${eventId}\\.json$`));
  expect(headers.get("content-type")).toBe("application/json");
  const metadata = Object.fromEntries(
    [...headers].map(([header, value]) => [header.replace("x-amz-meta-", ""), value]),
  );
  expect(new Webhook(destination.secret).verify(body, metadata)).toEqual({ city: "Köln" });
  expect(metadata).toMatchObject({ "x-github-event": "push" });
  expect(metadata).not.toHaveProperty("x-long");
});

test.each([0, 5_000_000])("a body of %i bytes is stored unchanged", async (size) => {
  const { team, emit } = await bucket();
  const bytes = randomBytes(size);
  const { body } = await objectOf(team, await emit(bytes, { headers: { "content-type": "application/pdf" } }));
  expect(body.equals(bytes)).toBe(true);
});

test("a ping succeeds, but not with a wrong key", async () => {
  const { team, path, ping } = await bucket();
  expect(await ping()).toMatchObject({ ok: true });
  await team.patch(path, { secretAccessKey: "a-wrong-key" });
  expect(await ping()).toMatchObject({ ok: false, error: expect.stringContaining("SignatureDoesNotMatch") });
});
