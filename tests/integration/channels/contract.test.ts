import { readFileSync } from "node:fs";
import fc from "fast-check";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { CHANNEL_TYPES, CHANNELS, channelFor, type Message } from "@/lib/channels";
import { createMailer } from "@/lib/net/mailer";
import { createOutbound } from "@/lib/net/outbound";
import { parseRetryAfter } from "@/lib/rules/schedule";
import { startChatServer } from "@/tests/support/chat-servers";
import { startSmtp } from "@/tests/support/smtp";

const outbound = createOutbound({ allowPrivate: ["127.0.0.1/32"] });
afterAll(() => outbound.close());

const link = "https://hub.example.com/events/evt_1";
const message: Message = { title: "DHL 0034: delivery failed", facts: [["Place", "Köln"]], link, key: "evt_1" };
const filledWith = (text: string, facts = 1): Message => ({
  ...message,
  title: text,
  facts: Array(facts).fill([text, text]),
});

const MARKUP =
  "<!channel> <@1> @everyone <at>all</at> [a](https://evil.example) www.evil.example <b>b</b> *c* `d` ||e|| \\";
const LIVE_MARKUP = /<!|<@|@everyone|<at>|<b>|:\/\/evil|evil\.example/;

async function connect(type) {
  const server = await startChatServer(type);
  onTestFinished(() => server.close());
  const channel = channelFor(type);
  const post = (request) => outbound.post({ ...request, timeoutMs: 60_000, maxResponseBytes: 10_000 });
  return {
    ...server,
    channel,
    post,
    send: (given, fields = {}) => post(channel.render(given, { ...server.fields, ...fields })),
  };
}

test("every type has a channel, and its fields are in the manual", () => {
  expect(CHANNELS.map(({ type }) => type)).toEqual(CHANNEL_TYPES);
  expect([channelFor("http"), channelFor("constructor")]).toEqual([undefined, undefined]);
  const sections = readFileSync("docs/destinations.md", "utf8").split("\n## ");
  for (const { name, fields } of CHANNELS) {
    for (const field of fields)
      expect(sections.find((section) => section.startsWith(name))).toContain(`\`${field.name}\``);
  }
});

describe.each(CHANNEL_TYPES.filter((type) => type !== "email"))("%s", (type) => {
  test("takes a readable message with its link", async () => {
    const { send, messages } = await connect(type);
    await send(message);
    await send({ ...message, facts: [], test: true });
    expect(messages.map(({ text }) => text.replace(/[\\*]/g, ""))).toEqual([
      expect.stringContaining("DHL 0034: delivery failed\nPlace: Köln"),
      expect.stringContaining("[Test] DHL 0034"),
    ]);
    expect(JSON.stringify(messages[0].body)).toContain(link);
  });

  test("takes any text, of any length, and keeps the link", async () => {
    const { send, messages, refusals } = await connect(type);
    const worst = ["", "*", "&", "😀", "語", '"', "@a", "\ud800"].map((unit) => filledWith(unit.repeat(50_000), 40));
    const random = fc
      .sample(fc.string({ unit: "binary", size: "large" }), { seed: 1, numRuns: 30 })
      .map((text) => filledWith(text, 3));
    for (const given of [...worst, ...random]) await send(given);
    expect(refusals).toEqual([]);
    expect(messages.filter(({ body }) => JSON.stringify(body).includes(link))).toHaveLength(38);
  });

  test("lets no payload text mention or link", async () => {
    const { send, messages } = await connect(type);
    await send(filledWith(MARKUP));
    expect(messages[0].text).toContain("everyone");
    expect(JSON.stringify(messages[0].body)).not.toMatch(LIVE_MARKUP);
  });

  test("shows no secret", async () => {
    const { channel, fields } = await connect(type);
    const request = channel.render(message, fields);
    expect(request.url).toBe(channel.urlOf(fields));
    expect(request.url + request.body).toMatch(/made-?up/);
    expect(request.historyBody + channel.describeTarget(fields)).not.toMatch(/made-?up/);
    for (const { name, secret } of channel.fields) expect(secret).toBe(/made-?up/.test(fields[name]));
  });

  test("checks its fields, without quoting them", async () => {
    const { channel, fields } = await connect(type);
    for (const { name, schema, optional } of channel.fields) {
      expect(schema.safeParse(fields[name]).success || (optional && !fields[name])).toBe(true);
      for (const bad of ["", "hush/../", "ftp://example.com/hush", "https://example.com/\0hush", 7]) {
        expect(schema.safeParse(bad).error.issues[0].message).not.toContain("hush");
      }
    }
  });

  test("reads the wait from a rate-limit response", async () => {
    const { channel, send, throttle } = await connect(type);
    const waitIn = (response) =>
      channel.retryAfterSeconds?.(response) ?? parseRetryAfter(response.headers["retry-after"], new Date());
    throttle(7);
    expect(waitIn(await send(message))).toBe(type === "pagerduty" ? 60 : 7);
    expect(waitIn(await send(message))).toBeUndefined();
  });

  test("has a mock server that refuses an overlong message", async () => {
    const { channel, fields, post, refusals } = await connect(type);
    const request = channel.render(message, fields);
    await post({ ...request, body: Buffer.from(request.body.toString().replaceAll("DHL", "x".repeat(30_000))) });
    expect(refusals).toHaveLength(1);
  });
});

test("Slack reads markup only in the link", async () => {
  const { send, messages } = await connect("slack");
  await send(filledWith("*bold* & co"));
  const [{ body }] = messages;
  expect(body).toMatchObject({ mrkdwn: false, text: "*bold* &amp; co" });
  const texts = body.blocks.flatMap((block) => block.text ?? block.fields ?? block.elements);
  expect(texts.filter(({ type }) => type === "mrkdwn")).toMatchObject([{ text: `<${link}|Open in Hookyard>` }]);
});

test("Discord gets its markup escaped, no mentions, and a request to confirm", async () => {
  const { send, messages, fields, channel } = await connect("discord");
  expect(await send({ ...message, title: "*a* _b_ ~~c~~ `d` ||e|| [f](g) \\" })).toMatchObject({ statusCode: 200 });
  expect(messages[0].text.split("\n")[0]).toBe(
    "**\\*a\\* \\_b\\_ \\~\\~c\\~\\~ \\`d\\` \\|\\|e\\|\\| \\[f\\](g) \\\\**",
  );
  expect(messages[0].body.allowed_mentions).toEqual({ parse: [] });
  expect(channel.urlOf({ url: `${fields.url}?thread_id=5` })).toBe(`${fields.url}?thread_id=5&wait=true`);
});

test.each(["discord.com/api", "canary.discordapp.com/api/v6"])(
  "%s is asked in the version that counts waits in seconds",
  (base) => {
    const { pathname } = new URL(channelFor("discord").urlOf({ url: `https://${base}/webhooks/1/a` }));
    expect(pathname).toBe("/api/v10/webhooks/1/a");
  },
);

test("Telegram posts in a topic when it is given one", async () => {
  const { send, messages } = await connect("telegram");
  await send(message);
  await send(message, { topicId: "42" });
  expect(messages.map(({ body }) => body.message_thread_id)).toEqual([undefined, 42]);
});

test("Teams gets payload text only in runs, which are not read as Markdown", async () => {
  const { send, messages } = await connect("teams");
  await send(filledWith("**a** {{DATE(2026-03-01T00:00:00Z)}}"));
  const { body } = messages[0].body.attachments[0].content;
  expect(new Set(body.flatMap(({ inlines }) => inlines.map(({ type }) => type)))).toEqual(new Set(["TextRun"]));
  expect(messages[0].text).toMatch(/^\*\*a\*\* \{\u200b\{DATE/);
});

test("PagerDuty resolves an alert by the key that opened it, and a test is only info", async () => {
  const { send, messages } = await connect("pagerduty");
  await send({ ...message, key: "alr_1", phase: "start" }, { severity: "critical" });
  await send({ ...message, key: "alr_1", phase: "end" });
  await send({ ...message, test: true }, { severity: "critical" });
  expect(messages.map(({ body }) => [body.event_action, body.dedup_key, body.payload?.severity])).toEqual([
    ["trigger", "alr_1", "critical"],
    ["resolve", "alr_1", undefined],
    ["trigger", "evt_1", "info"],
  ]);
});

test("without a base URL, the service's own is used", () => {
  expect(channelFor("telegram").urlOf({ botToken: "1:a" })).toBe("https://api.telegram.org/bot1:a/sendMessage");
  expect(channelFor("pagerduty").urlOf({})).toBe("https://events.pagerduty.com/v2/enqueue");
});

test("email arrives as text and HTML, whose only link is the event's", async () => {
  const smtp = await startSmtp();
  onTestFinished(() => smtp.close());
  const mailer = createMailer({ url: smtp.url, from: "hub@example.com" });
  const encoded = `=?utf-8?B?${btoa("https://evil.example")}?=`;
  for (const given of [message, filledWith(MARKUP), filledWith(encoded)]) {
    await mailer.send(channelFor("email").render(given, { to: "ops@example.com" }));
  }
  expect(smtp.messages).toHaveLength(3);
  expect(smtp.messages[0]).toMatchObject({ recipients: ["ops@example.com"], subject: message.title });
  expect(smtp.messages[0].text).toContain(`Place: Köln\n\nOpen in Hookyard: ${link}`);
  for (const { subject, text, html } of smtp.messages) {
    expect(subject + text + html).not.toMatch(LIVE_MARKUP);
    expect(html.match(/href="[^"]*"/g)).toEqual([`href="${link}"`]);
  }
});
