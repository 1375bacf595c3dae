import { expect, test } from "vitest";
import { useConnections } from "@/tests/support/connections";
import { hmac, post } from "@/tests/support/vendors";

const { t, connect } = useConnections();

const TRY = "/providers/custom/try";
const options = { header: "X-Sig", prefix: "sha256=" };
const body = '{\n  "type": "order.paid"\n}';
const pasted = (signed = body) => ({ headers: `POST /in HTTP/1.1\r\nX-Sig: sha256=${hmac("s", signed)}\r\n`, body });

test.each([body, `${body}\n`, body.replaceAll("\n", "\r\n")])(
  "a paste verifies when the sender signed %j",
  async (signed) => {
    const trial = await (await t.team()).post(TRY, { options, secret: "s", request: pasted(signed) });
    expect(trial).toMatchObject({ verifies: true, type: "order.paid" });
  },
);

test("a failure says what to check, and never the expected signature", async () => {
  const team = await t.team();
  const wrong = await team.post(TRY, { options, secret: "other", request: pasted() });
  expect(wrong).toMatchObject({ verifies: false, message: expect.stringContaining("does not match") });
  expect(JSON.stringify(wrong)).not.toContain(hmac("other", body));
  const { message } = await team.post(TRY, { options: {}, secret: "s", request: pasted() });
  expect(message).toContain("no `x-signature` header");
});

test("the time of a paste is not checked, and that of a rejection is", async () => {
  const timed = { timestampSource: "header", timestampName: "x-time", signedText: "{timestamp}.{body}" };
  const signature = hmac("s", `1000.${body}`);
  const { team, id, url, rejections } = await connect({ provider: "custom", secret: "s" });
  const request = { headers: `X-Time: 1000\nX-Signature: ${signature}`, body };
  expect(await team.post(TRY, { options: timed, connectionId: id, request })).toMatchObject({ verifies: true });
  await post(url, { headers: { "x-time": "1000", "x-signature": signature }, body });
  const trial = await team.post(TRY, { options: timed, rejectionId: (await rejections())[0].id });
  expect(trial).toMatchObject({ verifies: false, message: expect.stringContaining("seconds off") });
});

test("a scheme is tried on a rejection with the saved secret, which changes nothing and reveals no credential", async () => {
  const connection = await connect({ provider: "custom", secret: "s" });
  await post(connection.url, { headers: { "x-sig": `sha256=${hmac("s", body)}`, authorization: "private" }, body });
  const [{ id: rejectionId }] = await connection.rejections();
  const trial = await connection.team.post(TRY, { options: { ...options, typeHeader: "authorization" }, rejectionId });
  expect(trial).toMatchObject({ verifies: true, type: "order.paid" });
  expect(await connection.recover()).toBe(0);

  const other = await t.team();
  expect((await other.raw("POST", TRY, { options, rejectionId })).status).toBe(404);
  expect((await other.raw("POST", TRY, { options, connectionId: connection.id, request: pasted() })).status).toBe(404);
});

test.each([
  [{ request: undefined }, "request"],
  [{ rejectionId: "rej_1" }, "request"],
  [{ secret: undefined }, "secret"],
  [{ request: { headers: "no colon", body } }, "request.headers"],
  [{ options: { signedText: "{url}" } }, "options.signedText"],
  [{ options: { keyFormat: "hex" } }, "secret"],
])("bad input is refused by its field (%#)", async (changes, field) => {
  const response = await (await t.team()).raw("POST", TRY, { options, secret: "s", request: pasted(), ...changes });
  expect(response).toMatchObject({ status: 400, json: { error: { field } } });
});
