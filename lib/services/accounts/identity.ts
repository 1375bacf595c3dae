import { and, eq } from "drizzle-orm";
import type { Executor } from "@/lib/db/client";
import { identities } from "@/lib/db/schema";
import { isInvited } from "../invitations/read";
import { insertTeam } from "../teams/create";
import { emailInput } from "./input";
import { startSession } from "./sessions";
import { firstTeamName } from "./sign-up";
import { findUser, insertUser, type AccountsHub } from "./user";

/** A person whom GitHub or Google has authenticated. */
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
): Promise<{ id: string } | IdentityRefusal> {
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
  const user = await findUser(tx, email);
  if (!user) return "sign_up_closed";
  // Link only to an account whose address is verified. Anyone can sign up with someone else's address, and their
  // password would still open the account after it was linked.
  return user.emailVerifiedAt ? user : "account_unverified";
}

export function signInWithIdentity(
  hub: AccountsHub,
  { provider, subject, verifiedEmail }: Identity,
): Promise<{ session: string } | { refusal: IdentityRefusal }> {
  return hub.db.transaction(async (tx) => {
    const [known] = await tx
      .select({ id: identities.userId })
      .from(identities)
      .where(and(eq(identities.provider, provider), eq(identities.subject, subject)));
    const account = known ?? (await findOrCreateAccount(tx, hub, verifiedEmail));
    if (typeof account === "string") return { refusal: account };
    await tx.insert(identities).values({ provider, subject, userId: account.id }).onConflictDoNothing();
    return { session: await startSession(tx, account.id, hub.clock()) };
  });
}
