import type { z } from "zod";
import { AppError } from "@/lib/base/errors";
import { hasRole, type Role } from "@/lib/domain/enums";
import type { TeamContext } from "./context";
import { parseInput } from "./input";

/** One operation that a team member can perform. Pages, server actions and the API all call the same service. */
export interface Service<Input extends z.ZodType = z.ZodType, Output = unknown> {
  (context: TeamContext, input: z.input<Input>): Promise<Output>;
  role: Role;
  input: Input;
}

/**
 * Throws unless the caller has the role. A service calls this when one case needs a higher role than the rest. `what`
 * completes the sentence "Only an owner may …".
 */
export function requireRole(context: Pick<TeamContext, "role">, needed: Role, what = "do this"): void {
  if (hasRole(context.role, needed)) return;
  const who = { viewer: "a viewer", member: "a member", admin: "an admin", owner: "an owner" };
  throw new AppError("forbidden", `Only ${who[needed]} may ${what}, and you act as ${who[context.role]}.`);
}

/** Defines a service. It checks the role and then the input before running, so that neither check can be forgotten. */
export function service<Input extends z.ZodType, Output>(definition: {
  role: Role;
  input: Input;
  /** True for a service that changes no settings, so that cached connections stay valid. */
  changesNoSettings?: boolean;
  run(context: TeamContext, input: z.output<Input>): Promise<Output>;
}): Service<Input, Output> {
  const { role, input, changesNoSettings, run } = definition;
  async function call(context: TeamContext, given: z.input<Input>): Promise<Output> {
    requireRole(context, role);
    const parsed = parseInput(input, given);
    try {
      return await run(context, parsed);
    } finally {
      // The service may have changed something, so drop the team's cached connections. The change then applies at once
      // in this process.
      if (role !== "viewer" && !changesNoSettings) context.hub.ingest.connections.invalidate(context.teamId);
    }
  }
  return Object.assign(call, { role, input });
}
