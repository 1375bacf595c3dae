import { eq, isNotNull } from "drizzle-orm";
import { DAY, later } from "@/lib/base/clock";
import { AppError, invalid } from "@/lib/base/errors";
import { inert } from "@/lib/channels/inert";
import { hashToken, newToken } from "@/lib/crypto/tokens";
import { destinations, teams } from "@/lib/db/schema";
import { audit } from "../audit/record";
import type { TeamContext } from "../context";
import { byId } from "../input";
import { enforceRateLimit } from "../rate-limit";
import { service } from "../service";
import { findDestination } from "./read";

const VALID_DAYS = 7;

/** The token starts with its expiry time. That cannot be altered, because the stored hash covers the whole token. */
const newConfirmationToken = (now: Date) => newToken(`${later(now, VALID_DAYS * DAY).getTime()}-`);

export const hasExpired = (token: string, now: Date): boolean => !(parseInt(token, 10) > now.getTime());

/** A user can enter any address, so these rate limits keep the hub from being used to send spam. */
async function limitMail({ hub, teamId }: TeamContext, to: string): Promise<void> {
  const address = hashToken(to.toLowerCase());
  await enforceRateLimit(
    hub,
    `confirm:${teamId}:${address}`,
    { count: 3, seconds: 3600 },
    "confirmation mails to this address",
  );
  await enforceRateLimit(hub, `confirm:${teamId}`, { count: 20, seconds: 3600 }, "confirmation mails from this team");
  await enforceRateLimit(
    hub,
    `confirm:${address}`,
    { count: 30, seconds: 86_400 },
    "confirmation mails to this address",
  );
}

/**
 * Emails a confirmation link, and returns the token's hash for the caller to store. It throws if the email was not
 * sent, so that the caller saves nothing.
 */
export async function mailConfirmation(context: TeamContext, destinationId: string, to: string): Promise<string> {
  const { hub, teamId } = context;
  if (!hub.mailer) {
    throw invalid("to", "This hub cannot send email: its operator has not set SMTP_URL. Choose another type.");
  }
  await limitMail(context, to);
  const [team] = await hub.db.select({ name: teams.name }).from(teams).where(eq(teams.id, teamId));
  const token = newConfirmationToken(hub.clock());
  const sent = await hub.mailer.send({
    to,
    subject: "Confirm this address for Hookyard",
    text: [
      `The team "${inert(team!.name, 100)}" wants Hookyard to email its events to this address.`,
      `To agree, open this link within ${VALID_DAYS} days and press Confirm:`,
      `${hub.settings.APP_URL}/confirm-address/${destinationId}/${token}`,
      "If you do not want them, do nothing: no event is sent until you confirm.\n",
    ].join("\n\n"),
  });
  if (!sent.ok) throw new AppError("unavailable", `The confirmation mail was not sent. ${sent.error}`, "to");
  return hashToken(token);
}

export const resendConfirmation = service({
  role: "member",
  input: byId,
  async run(context, { id }) {
    const { name, target, confirmationHash } = await findDestination(context.db, id);
    if (confirmationHash === null)
      throw new AppError("conflict", `${name} has no address that is waiting for confirmation.`);
    const tokenHash = await mailConfirmation(context, id, target);
    await context.db.transaction(async (tx) => {
      // The address may have been changed while the email was being sent. This link must not confirm the new one.
      const unchanged = [eq(destinations.target, target), isNotNull(destinations.confirmationHash)];
      await tx.update(destinations, { confirmationHash: tokenHash }, eq(destinations.id, id), ...unchanged);
      await audit(tx, context.actor, "destination.confirmation_sent", id, { name, target });
    });
  },
});
