import { refresh } from "next/cache";
import { redirect, unstable_rethrow } from "next/navigation";
import type { z } from "zod";
import { authenticateMember } from "@/lib/auth/session";
import { getHub } from "@/lib/hub/current";
import type { Service } from "@/lib/services/service";
import { toPublicError, type PublicError } from "./errors";
import { formInput } from "./form-input";

export type ActionResult<Value = unknown> =
  { ok: true; value: Value } | { ok: false; error: Omit<PublicError, "status"> };

/** What a server action takes as its last argument, for the service that it calls. */
export type ActionInput<Called extends { input: z.ZodType }> = z.input<Called["input"]> | FormData;

interface Afterwards<Value> {
  /** The page to go to after success. */
  redirect?(value: Value): string;
  /** Whether the page is rendered again after success. It is, unless the service only reads. */
  refresh?: boolean;
}

/** A fault becomes a value, because Next.js hides the message of whatever an action throws. */
export async function perform<Value>(
  work: () => Promise<Value>,
  afterwards: Afterwards<Value> = {},
): Promise<ActionResult<Value>> {
  let value: Value;
  try {
    value = await work();
  } catch (error) {
    unstable_rethrow(error);
    const { code, message, field } = toPublicError(error, (await getHub()).log);
    return { ok: false, error: { code, message, field } };
  }
  if (afterwards.refresh) refresh();
  if (afterwards.redirect) redirect(afterwards.redirect(value));
  return { ok: true, value };
}

export const inputFor = <Input extends z.ZodType>(schema: Input, given: z.input<Input> | FormData) =>
  (given instanceof FormData ? formInput(given, schema) : given) as z.input<Input>;

/** The whole body of a team's server action. What the service returns goes to the browser. */
export function act<Input extends z.ZodType, Value>(
  teamId: string,
  service: Service<Input, Value>,
  input: NoInfer<z.input<Input>> | FormData,
  afterwards: Afterwards<Value> = {},
): Promise<ActionResult<Value>> {
  const work = async () => service(await authenticateMember(teamId), inputFor(service.input, input));
  return perform(work, { refresh: service.role !== "viewer", ...afterwards });
}
