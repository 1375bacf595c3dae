import { and, eq } from "drizzle-orm";
import { MINUTE } from "@/lib/base/clock";
import type { Executor } from "@/lib/db/client";
import { identities } from "@/lib/db/schema";
import { isInvited } from "../invitations/read";
import { insertTeam } from "../teams/create";
import { auditAccount } from "./audit";
import { markConfirmed } from "./confirm";
import { emailInput } from "./input";
import { createLink } from "./links";
import { signIn } from "./sessions";
import { firstTeamName } from "./sign-up";
import { findUser, insertUser, isUnproven, type AccountsHub, type UserRow } from "./user";

/** The id of the hub's own OpenID provider, among GitHub and Google. */
export const SINGLE_SIGN_ON = "oidc";

/** A person whom GitHub, Google or the hub's OpenID provider has authenticated. */
export interface Identity {
  provider: string;
  /** The provider's own id for the person. It stays the same when their email address changes. */
  subject: string;
  /** Set only if the provider has verified the address. */
  verifiedEmail?: string;
}

export type IdentityRefusal = "address_unverified" | "account_unverified" | "sign_up_closed";

async function findOrCreateAccount(
  tx: Executor,
  { settings, clock }: AccountsHub,
  verifiedEmail: string | undefined,
): Promise<UserRow | IdentityRefusal> {
  const email = emailInput.safeParse(verifiedEmail).data;
  if (!email) return "address_unverified";
  const now = clock();
  const invited = await isInvited(tx, email, now);
  const mayJoin = invited || settings.SIGN_UP === "open";
  const created = mayJoin && (await insertUser(tx, { email, emailVerifiedAt: now }));
  if (created) {
    if (!invited) await insertTeam(tx, firstTeamName(email), created);
    return created;
  }
  return (await findUser(tx, email)) ?? "sign_up_closed";
}

/**
 * Signs a person in. `confirmAt` is a page where they must first say whether an unconfirmed account with their address
 * is their own.
 */
export function signInWithIdentity(
  hub: AccountsHub,
  { provider, subject, verifiedEmail }: Identity,
): Promise<{ session: string } | { refusal: IdentityRefusal } | { confirmAt: string }> {
  const singleSignOn = provider === SINGLE_SIGN_ON;
  const now = hub.clock();
  return hub.db.transaction(async (tx) => {
    const [known] = await tx
      .select({ id: identities.userId })
      .from(identities)
      .where(and(eq(identities.provider, provider), eq(identities.subject, subject)));
    if (known) return { session: await signIn(tx, known.id, now, { singleSignOn, method: provider }) };

    const user = await findOrCreateAccount(tx, hub, verifiedEmail);
    if (typeof user === "string") return { refusal: user };
    // Anyone can sign up with someone else's address, and their password would still open the account once linked.
    if (isUnproven(user)) {
      if (!singleSignOn) return { refusal: "account_unverified" as const };
      // The operator's own provider proves the address as well as a mailed link does.
      const link = { userId: user.id, purpose: "confirm", lifetime: 15 * MINUTE } as const;
      return { confirmAt: await createLink({ ...hub, db: tx }, link) };
    }
    await markConfirmed(tx, user, now);
    await tx.insert(identities).values({ provider, subject, userId: user.id }).onConflictDoNothing();
    await auditAccount(tx, user, "sign_in_linked", { provider });
    return { session: await signIn(tx, user.id, now, { singleSignOn, method: provider }) };
  });
}
