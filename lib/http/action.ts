import { refresh } from "next/cache";
import { redirect, unstable_rethrow } from "next/navigation";
import type { z } from "zod";
import { authenticateMember } from "@/lib/auth/session";
import { getHub } from "@/lib/hub/current";
import type { Service } from "@/lib/services/service";
import { flushAfterResponse } from "./after-response";
import { toPublicError, type PublicError } from "./errors";
import { formInput } from "./form-input";

export type ActionResult<Value = unknown> =
  { ok: true; value: Value } | { ok: false; error: Omit<PublicError, "status"> };

/** The type of a server action's last argument: the input of the service that it calls, or a form. */
export type ActionInput<Called extends { input: z.ZodType }> = z.input<Called["input"]> | FormData;

interface AfterSuccess<Value> {
  /** The page to go to after success. */
  redirect?(value: Value): string;
  /** Whether to render the page again after success. `runTeamAction` does by default, unless the service only reads. */
  refresh?: boolean;
}

/**
 * Runs a server action's work, and returns any error as a value, because Next.js hides the message of an error that an
 * action throws.
 */
export async function runAction<Value>(
  work: () => Promise<Value>,
  afterSuccess: AfterSuccess<Value> = {},
): Promise<ActionResult<Value>> {
  flushAfterResponse();
  let value: Value;
  try {
    value = await work();
  } catch (error) {
    unstable_rethrow(error);
    const { code, message, field } = toPublicError(error, (await getHub()).log);
    return { ok: false, error: { code, message, field } };
  }
  if (afterSuccess.refresh) refresh();
  if (afterSuccess.redirect) redirect(afterSuccess.redirect(value));
  return { ok: true, value };
}

export const inputFor = <Input extends z.ZodType>(schema: Input, given: z.input<Input> | FormData) =>
  (given instanceof FormData ? formInput(given, schema) : given) as z.input<Input>;

/**
 * Implements a team's server action: authenticates the member and calls the service. Whatever the service returns is
 * sent to the browser.
 */
export function runTeamAction<Input extends z.ZodType, Value>(
  teamId: string,
  service: Service<Input, Value>,
  input: NoInfer<z.input<Input>> | FormData,
  afterSuccess: AfterSuccess<Value> = {},
): Promise<ActionResult<Value>> {
  const work = async () => service(await authenticateMember(teamId), inputFor(service.input, input));
  return runAction(work, { refresh: service.role !== "viewer", ...afterSuccess });
}
