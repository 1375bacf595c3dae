import { members } from "@/lib/db/schema";
import type { Role } from "@/lib/domain/enums";
import { hashPassword } from "@/lib/services/accounts/password";
import { startSession } from "@/lib/services/accounts/sessions";
import { actorOf, insertUser, type User } from "@/lib/services/accounts/user";
import { teamContext, type Hub } from "@/lib/services/context";
import { insertTeam } from "@/lib/services/teams/create";
import { newEmail, PASSWORD } from "./logins";

/** A hash is slow on purpose, so all these accounts share one. */
let hashed: Promise<string>;

/** An account with PASSWORD, in no team, with the token of a session. */
export async function newUser(hub: Hub, values = {}) {
  const passwordHash = await (hashed ??= hashPassword(PASSWORD));
  const { id, email } = await insertUser(hub.db, { email: newEmail(), passwordHash, ...values });
  return { id, email, session: await startSession(hub.db, id, hub.clock()) };
}

const inTeam = <Who extends User>(hub: Hub, user: Who, teamId: string, role: Role) => ({
  ...user,
  teamId,
  context: teamContext(hub, teamId, role, actorOf(user)),
});

export async function newOwner(hub: Hub, teamName = "Depot") {
  const user = await newUser(hub);
  return inTeam(hub, user, (await insertTeam(hub.db, teamName, user)).teamId, "owner");
}

export async function newMember(hub: Hub, teamId: string, role: Role) {
  const user = await newUser(hub);
  await hub.db.insert(members).values({ teamId, userId: user.id, role });
  return inTeam(hub, user, teamId, role);
}

/** The same hub, `milliseconds` from now. */
export const hubLater = (hub: Hub, milliseconds: number): Hub => ({
  ...hub,
  clock: () => new Date(Date.now() + milliseconds),
});
