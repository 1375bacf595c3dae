import { once } from "node:events";
import { createServer, type AddressInfo, type Socket } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { createMailer } from "@/lib/net/mailer";
import { certificateFor, trust } from "@/tests/support/certificate";
import { startSmtp, type SmtpOptions } from "@/tests/support/smtp";

const from = "Hookyard <hub@example.com>";
const mail = { to: "ops@example.com", subject: "Paket für Köln", text: "One\n.\nTwo", html: "<p>One</p>" };

async function smtp(options?: SmtpOptions) {
  const server = await startSmtp(options);
  onTestFinished(() => server.close());
  return { ...server, mailer: createMailer({ url: server.url, from }) };
}

async function silentServer() {
  const sockets: Socket[] = [];
  const server = createServer((socket) => sockets.push(socket.on("error", () => {}).resume()));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return { sockets, mailer: createMailer({ url: `smtp://127.0.0.1:${(server.address() as AddressInfo).port}`, from }) };
}

test("a mail arrives, with the login from the URL", async () => {
  const { mailer, messages } = await smtp({ login: { user: "hub@example.com", password: "p/ss:w@rd" } });
  expect(await mailer.send(mail)).toEqual({ ok: true, response: expect.stringMatching(/^250 /) });
  expect(messages).toMatchObject([
    { recipients: [mail.to], subject: mail.subject, from: { address: "hub@example.com" } },
  ]);
  expect([messages[0].text.trim(), messages[0].html.trim()]).toEqual([mail.text, mail.html]);
});

test("neither the address nor the subject can add a recipient", async () => {
  const { mailer, messages } = await smtp();
  expect(await mailer.send({ ...mail, to: "ops@example.com, other@example.com" })).toMatchObject({ ok: false });
  await mailer.send({ ...mail, subject: "Hello\r\nBcc: other@example.com" });
  expect(messages.map(({ recipients, bcc }) => [recipients, bcc])).toEqual([[[mail.to], undefined]]);
});

test("a refusal quotes the server's response, but a failed login does not", async () => {
  const { mailer, url } = await smtp({ login: { user: "hub", password: "right" }, unknown: [mail.to] });
  expect(await mailer.send(mail)).toEqual({
    ok: false,
    error: "The mail server refused the message: 550 No such mailbox",
  });
  expect(await createMailer({ url: url.replace("right", "wrong"), from }).send(mail)).toEqual({
    ok: false,
    error: "The mail server refused the user or password in SMTP_URL.",
  });
});

test.each([
  ["smtps", true],
  ["STARTTLS", false],
])("over %s, a mail goes only to a server whose certificate is trusted", async (_, secure) => {
  const certificate = certificateFor("mail.example.com");
  const { url, messages } = await smtp({ login: { user: "hub", password: "pass" }, tls: { ...certificate, secure } });
  const mailer = createMailer({ url: `${url}?tls.servername=mail.example.com`, from });
  expect(await mailer.send(mail)).toEqual({ ok: false, error: expect.stringContaining("TLS") });
  trust(certificate);
  expect(await mailer.send(mail)).toMatchObject({ ok: true });
  expect(messages).toHaveLength(1);
});

test("with requireTLS, a server without STARTTLS gets no mail", async () => {
  const { url, messages } = await smtp();
  expect(await createMailer({ url: `${url}?requireTLS=true`, from }).send(mail)).toMatchObject({ ok: false });
  expect(messages).toEqual([]);
});

test("smtps never falls back to plain text", async () => {
  const { url, messages } = await smtp();
  const result = await createMailer({ url: url.replace("smtp:", "smtps:"), from }).send(mail);
  expect(result).toEqual({ ok: false, error: expect.stringContaining("TLS") });
  expect(messages).toEqual([]);
});

test("a silent server times out", async () => {
  const { mailer } = await silentServer();
  expect(await mailer.send(mail, 200)).toEqual({ ok: false, error: expect.stringContaining("Timed out") });
});

test("closing ends a send and cuts its connection", async () => {
  const { mailer, sockets } = await silentServer();
  const underWay = mailer.send(mail, 100_000);
  await expect.poll(() => sockets.length, { timeout: 60_000 }).toBe(1);
  await mailer.close();
  expect(await underWay).toMatchObject({ ok: false });
  await expect.poll(() => sockets[0].destroyed, { timeout: 20_000 }).toBe(true);
});
