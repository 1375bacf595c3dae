import { z } from "zod";
import { HOUR } from "@/lib/base/clock";
import { AppError } from "@/lib/base/errors";
import type { Mailer } from "@/lib/net/mailer";
import type { Hub } from "../context";
import { parseInput } from "../input";
import { emailInput } from "./input";
import { createLink } from "./links";
import { takeBack } from "./take-back";
import { throttle, type Caller } from "./throttle";
import { findUser, requirePasswordsAllowed, type AccountsHub } from "./user";

export const requestResetInput = z.strictObject({ email: emailInput });

async function mailLink(hub: Hub, mailer: Mailer, email: string): Promise<void> {
  const user = await findUser(hub.db, email);
  if (!user) return;
  const link = await createLink(hub, { userId: user.id, purpose: "password", lifetime: HOUR, mailed: true });
  const text = [
    "Open this link to choose a new password for your Hookyard account. It works once, for an hour.",
    link,
    "If you did not ask for it, you can ignore this email: your password has not changed.",
  ].join("\n\n");
  const sent = await mailer.send({ to: email, subject: "Reset your Hookyard password", text });
  if (!sent.ok) hub.log.error({ userId: user.id, reason: sent.error }, "a password link could not be mailed");
}

/**
 * Emails a password reset link. Everything that depends on whether the account exists runs in `afterResponse`, so that
 * not even the response time reveals it.
 */
export async function requestReset(
  hub: Hub,
  caller: Caller,
  given: unknown,
  afterResponse: (work: () => Promise<void>) => void,
): Promise<void> {
  requirePasswordsAllowed(hub);
  const { mailer } = hub;
  if (!mailer) throw new AppError("conflict", "This hub sends no mail. Ask its operator for a password link.");
  const { email } = parseInput(requestResetInput, given);
  await throttle(hub, "resetByCaller", caller);
  await throttle(hub, "resetByEmail", email);
  afterResponse(() => mailLink(hub, mailer, email).catch((err) => hub.log.error({ err }, "a password reset failed")));
}

/** Sets the password through a reset link, and returns the token of a new session. */
export const resetPassword = (hub: AccountsHub, given: unknown) => takeBack(hub, "password", given);
