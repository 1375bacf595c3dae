import { once } from "node:events";
import { connect, type Socket } from "node:net";
// Nodemailer is installed under an alias, because next-auth has a peer dependency on an older release, which it does not
// use here and which has known vulnerabilities.
import { createTransport } from "nodemailer-10";
import SMTPTransport, { type SMTPTransportGetSocket } from "nodemailer-10/lib/smtp-transport";
import { SECOND } from "@/lib/base/clock";
import { messageOf } from "@/lib/base/errors";
import { storable } from "@/lib/base/text";

export interface Mail {
  /** A single email address. */
  to: string;
  subject: string;
  text: string;
  html?: string;
}

type MailResult = { ok: true; response: string } | { ok: false; error: string };

export interface Mailer {
  /** Never rejects. On a timeout the connection is closed, so that the mail cannot go out later. */
  send(mail: Mail, timeoutMs?: number): Promise<MailResult>;
  /** Aborts the sends that are in progress. */
  close(): Promise<void>;
}

const TIMEOUT_MS = 15 * SECOND;
const MAX_RESPONSE_LENGTH = 300;
const ONE_ADDRESS = /^[^\s\p{Cc}@<>,;:"()]+@[^\s\p{Cc}@<>,;:"()]+$/u;

/**
 * Team members read these messages, so they leave out the mail server's address and account, which are the operator's.
 */
function describeMailFailure(error: unknown): string {
  const { code, response, syscall } = error as { code?: string; response?: string; syscall?: string };
  if (code === "EAUTH") return "The mail server refused the user or password in SMTP_URL.";
  if (response) return `The mail server refused the message: ${storable(response, MAX_RESPONSE_LENGTH)}`;
  if (code === "ETLS" || /certificate|SSL|TLS/.test(messageOf(error))) {
    return "The TLS connection to the mail server in SMTP_URL failed. Check its certificate and port.";
  }
  if (syscall === "getaddrinfo") return "The name of the mail server in SMTP_URL was not found in DNS.";
  return `The connection to the mail server in SMTP_URL failed (${code ?? "no error code"}).`;
}

/** Connects and logs in without sending anything. Returns what went wrong, or undefined if it worked. */
export function checkMailServer(url: string): Promise<string | undefined> {
  const timeouts = { connectionTimeout: TIMEOUT_MS, greetingTimeout: TIMEOUT_MS, socketTimeout: TIMEOUT_MS };
  return createTransport(new SMTPTransport({ url, ...timeouts }))
    .verify()
    .then(() => undefined, describeMailFailure);
}

export function createMailer({ url, from }: { url: string; from: string }): Mailer {
  const inProgress = new Set<(result: MailResult) => void>();

  /** Nodemailer cannot cancel a send, so it is handed a socket that can be destroyed. */
  function transmit({ to, subject, text, html }: Mail, signal: AbortSignal) {
    const getSocket: SMTPTransportGetSocket = ({ host, port, secure }, done) => {
      const connection: Socket = connect({ host, port: Number(port ?? (secure ? 465 : 587)), signal }).on(
        "error",
        () => {},
      );
      once(connection, "connect").then(
        () => done(null, { connection }),
        (error) => done(error),
      );
    };
    const headers = { "Auto-Submitted": "auto-generated" };
    return createTransport(new SMTPTransport({ url, getSocket })).sendMail({ from, to, subject, text, html, headers });
  }

  return {
    async send(mail, timeoutMs = TIMEOUT_MS) {
      if (!ONE_ADDRESS.test(mail.to)) return { ok: false, error: "The recipient must be one email address." };
      const controller = new AbortController();
      return new Promise((resolve) => {
        const finish = (result: MailResult) => {
          clearTimeout(timer);
          inProgress.delete(finish);
          controller.abort();
          resolve(result);
        };
        const timeoutMessage = `Timed out: the mail server did not take the message within ${timeoutMs / SECOND} s.`;
        const timer = setTimeout(finish, timeoutMs, { ok: false, error: timeoutMessage });
        inProgress.add(finish);
        transmit(mail, controller.signal).then(
          ({ response }) => finish({ ok: true, response: storable(response, MAX_RESPONSE_LENGTH) }),
          (error) => finish({ ok: false, error: describeMailFailure(error) }),
        );
      });
    },

    async close() {
      for (const finish of inProgress) finish({ ok: false, error: "The hub stopped before the mail was sent." });
    },
  };
}
