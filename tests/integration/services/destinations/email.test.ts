import { randomUUID } from "node:crypto";
import { afterAll, afterEach, expect, test } from "vitest";
import { DAY } from "@/lib/base/clock";
import { confirmAddress, findConfirmation } from "@/lib/services/destinations/confirm-address";
import { SECRET, useHub } from "@/tests/support/hub";
import { startSmtp } from "@/tests/support/smtp";
import { sendTracker } from "@/tests/support/tracker";
import { quiet } from "@/tests/support/until";

const smtp = await startSmtp({ unknown: ["nobody@example.com"] });
let ahead = 0;
const t = useHub({ SMTP_URL: smtp.url }, { overrides: { clock: () => new Date(Date.now() + ahead) } });
afterEach(() => void (ahead = 0));
afterAll(() => smtp.close());

const newAddress = () => `${randomUUID()}@example.com`;

async function linkTo(address, nth) {
  const [, id, token] = /\/confirm-address\/(\S+)\/(\S+)/.exec((await smtp.mailTo(address, nth)).text);
  return { id, token };
}

async function setUp() {
  const [team, to] = [await t.team(), newAddress()];
  const connection = await team.connection("easypost", { secret: SECRET });
  const destination = await team.post("/destinations", { name: "Ops", type: "email", to, connectionId: connection.id });
  return { team, to, connection, destination, path: `/destinations/${destination.id}`, link: await linkTo(to) };
}

test("an address gets nothing but its link until it confirms, and then what waited", async () => {
  const { team, to, connection, destination, path, link } = await setUp();
  expect(destination.awaitingConfirmation).toBe(true);
  const { id } = await sendTracker(connection, "0034", "delivered");
  const waiting = await team.delivery(id, "pending");
  await team.raw("POST", `/deliveries/${waiting.id}/resend`, {});
  await team.patch(path, { status: "active" });
  expect((await team.raw("POST", `${path}/ping`, {})).status).toBe(409);
  expect(await findConfirmation(t.hub, link)).toMatchObject({ address: to, teamName: "Test team" });
  await quiet();
  expect(smtp.messages.filter(({ recipients }) => recipients.includes(to))).toHaveLength(1);

  expect(await confirmAddress(t.hub, link)).toBe(true);
  const { subject, text } = await smtp.mailTo(to, 2);
  expect(subject).toBe("DHL 0034: delivered");
  expect(text).toContain(`/events/${id}`);
  expect(await confirmAddress(t.hub, link)).toBe(false);
});

test("a link that is wrong, replaced or a week old confirms nothing", async () => {
  const { team, to, path, link } = await setUp();
  expect(await confirmAddress(t.hub, { ...link, token: `9${link.token}` })).toBe(false);
  expect(await confirmAddress(t.hub, { id: "\0", token: "\0" })).toBe(false);
  await team.post(`${path}/send-confirmation`);
  expect(await confirmAddress(t.hub, link)).toBe(false);
  const newer = await linkTo(to, 2);
  ahead = 7 * DAY;
  expect(await confirmAddress(t.hub, newer)).toBe(false);
  ahead = 6 * DAY;
  expect(await confirmAddress(t.hub, newer)).toBe(true);
  expect((await team.raw("POST", `${path}/send-confirmation`, {})).status).toBe(409);
});

test("another address has to confirm for itself", async () => {
  const { team, to, path, link } = await setUp();
  await confirmAddress(t.hub, link);
  expect((await team.patch(path, { name: "Renamed", to })).awaitingConfirmation).toBe(false);
  const [second, third] = [newAddress(), newAddress()];
  expect((await team.patch(path, { to: second })).awaitingConfirmation).toBe(true);
  await team.patch(path, { to: third });
  expect(await confirmAddress(t.hub, await linkTo(second))).toBe(false);
  expect(await confirmAddress(t.hub, await linkTo(third))).toBe(true);
});

test("one address cannot be mailed again and again", async () => {
  const { team, path } = await setUp();
  const statuses = [];
  for (let n = 0; n < 6; n++) statuses.push((await team.raw("POST", `${path}/send-confirmation`, {})).status);
  expect(new Set(statuses)).toEqual(new Set([204, 429]));
});

test.each(["nobody@example.com", "a@example.com, b@example.com", "a@example.com\nbcc: b@example.com"])(
  "%j is refused, and nothing is saved",
  async (to) => {
    const team = await t.team();
    expect((await team.raw("POST", "/destinations", { name: "Ops", type: "email", to })).json.error.field).toBe("to");
    expect(await team.list("/destinations")).toEqual([]);
  },
);
