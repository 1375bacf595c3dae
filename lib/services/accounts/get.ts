import { eq } from "drizzle-orm";
import { identities, secondFactors } from "@/lib/db/schema";
import { mayCreateTeam } from "../teams/create";
import { teamsOf } from "../teams/read";
import { findUser, type AccountsHub, type User } from "./user";

export async function getAccount(hub: AccountsHub, user: User) {
  const [row, teams, linked, [factor]] = await Promise.all([
    findUser(hub.db, user.email),
    teamsOf(hub.db, user.id),
    hub.db.selectDistinct({ provider: identities.provider }).from(identities).where(eq(identities.userId, user.id)),
    hub.db.select().from(secondFactors).where(eq(secondFactors.userId, user.id)),
  ]);
  return {
    email: user.email,
    verified: Boolean(row?.emailVerifiedAt),
    hasPassword: Boolean(row?.passwordHash) && !hub.settings.AUTH_OIDC_ONLY,
    secondFactor: factor?.enabledAt ? { recoveryCodesLeft: factor.recoveryHashes.length } : null,
    providers: linked.map(({ provider }) => provider),
    teams,
    mayCreateTeam: mayCreateTeam(hub.settings, teams),
  };
}
