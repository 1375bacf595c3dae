import { z } from "zod";
import { AppError } from "@/lib/base/errors";
import { truncate } from "@/lib/base/text";
import { nameInput, parseInput } from "../input";
import { insertTeam } from "../teams/create";
import { emailInput, newPasswordInput } from "./input";
import { hashPassword } from "./password";
import { startSession } from "./sessions";
import { throttle, type Caller } from "./throttle";
import { insertUser, requirePasswordsAllowed, type AccountsHub, type User } from "./user";

export const signUpInput = z.strictObject({
  email: emailInput,
  password: newPasswordInput,
  teamName: nameInput.optional(),
});

export const firstTeamName = (email: string): string => `${truncate(email.split("@")[0]!, 60)}'s team`;

export async function signUp(
  hub: AccountsHub,
  caller: Caller,
  given: unknown,
): Promise<{ session: string; teamId: string; user: User }> {
  requirePasswordsAllowed(hub);
  if (hub.settings.SIGN_UP === "closed") {
    throw new AppError("forbidden", "Sign-up is closed on this hub. Ask a team's admin for an invitation.");
  }
  const { email, password, teamName = firstTeamName(email) } = parseInput(signUpInput, given);
  await throttle(hub, "signUpByCaller", caller);
  const passwordHash = await hashPassword(password);
  return hub.db.transaction(async (tx) => {
    const user = await insertUser(tx, { email, passwordHash });
    if (!user) {
      const message = "This address has an account already. Sign in, or reset the password if you did not create it.";
      throw new AppError("conflict", message, "email");
    }
    const { teamId } = await insertTeam(tx, teamName, user);
    return { session: await startSession(tx, user.id, hub.clock()), teamId, user: { id: user.id, email } };
  });
}
