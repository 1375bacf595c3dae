import type { z } from "zod";
import { AppError } from "@/lib/base/errors";
import { hasRole, type Role } from "@/lib/domain/enums";
import type { TeamContext } from "./context";
import { parseInput } from "./input";

/** One thing that a member can do. Pages, server actions and the API all call the same one. */
export interface Service<Input extends z.ZodType = z.ZodType, Output = unknown> {
  (context: TeamContext, input: z.input<Input>): Promise<Output>;
  role: Role;
  input: Input;
}

/** For the part of a service that needs more than the service as a whole. `what` follows "may". */
export function requireRole(context: Pick<TeamContext, "role">, needed: Role, what = "do this"): void {
  if (hasRole(context.role, needed)) return;
  const who = { viewer: "a viewer", member: "a member", admin: "an admin", owner: "an owner" };
  throw new AppError("forbidden", `Only ${who[needed]} may ${what}, and you act as ${who[context.role]}.`);
}

/** Checks the role, then the input, so that neither check can be forgotten. */
export function service<Input extends z.ZodType, Output>(definition: {
  role: Role;
  input: Input;
  run(context: TeamContext, input: z.output<Input>): Promise<Output>;
}): Service<Input, Output> {
  const { role, input, run } = definition;
  async function call(context: TeamContext, given: z.input<Input>): Promise<Output> {
    requireRole(context, role);
    const parsed = parseInput(input, given);
    try {
      return await run(context, parsed);
    } finally {
      // Whatever was changed takes effect at once in this process.
      if (role !== "viewer") context.hub.ingest.connections.invalidate(context.teamId);
    }
  }
  return Object.assign(call, { role, input });
}
