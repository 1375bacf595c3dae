import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { CHANNEL_TYPES, channelFor } from "@/lib/channels";
import { createOutbound } from "@/lib/net/outbound";
import { parseRetryAfter } from "@/lib/rules/schedule";
import { startChatServer } from "@/tests/support/chat-servers";

const outbound = createOutbound({ allowPrivate: ["127.0.0.1/32"] });
afterAll(() => outbound.close());

const message = { title: "Delivered", facts: [], link: "https://hub.example.com/events/evt_1", key: "evt_1" };

async function connect(type) {
  let now = 0;
  const server = await startChatServer(type, () => now);
  onTestFinished(() => server.close());
  const channel = channelFor(type);
  const request = { ...channel.render(message, server.fields), timeoutMs: 60_000, maxResponseBytes: 10_000 };
  function sendAfter(seconds: number) {
    now += seconds * 1000;
    return outbound.post(request);
  }
  return { ...server, channel, sendAfter };
}

describe.each(CHANNEL_TYPES.filter((type) => type !== "email"))("%s", (type) => {
  test("shows every message that is sent at the channel's own pace", async () => {
    const { channel, sendAfter, messages } = await connect(type);
    for (let n = 0; n < 130; n++) await sendAfter(channel.rate.seconds / channel.rate.count);
    expect(messages).toHaveLength(130);
  });

  test("refuses a burst, and takes the message after the wait that its response asks for", async () => {
    const { channel, sendAfter, messages, refusals } = await connect(type);
    const waitIn = (response) =>
      channel.retryAfterSeconds?.(response) ?? parseRetryAfter(response.headers["retry-after"], new Date());
    let response;
    for (let n = 0; n < 130 && refusals.length === 0; n++) response = await sendAfter(0);
    const shown = messages.length;
    await sendAfter(waitIn(response));
    expect([refusals, messages.length]).toEqual([[429], shown + 1]);
  });
});

test("Teams at one message a second would lose most of them without a refusal", async () => {
  const { sendAfter, messages, refusals } = await connect("teams");
  for (let n = 0; n < 60; n++) await sendAfter(1);
  expect([refusals, messages.length]).toEqual([[], 25]);
});
