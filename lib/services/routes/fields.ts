import { z } from "zod";
import { invalid } from "@/lib/base/errors";
import { routes } from "@/lib/db/schema";
import { eventTypesSchema, filterSchema, pathSchema } from "@/lib/rules/filter";
import { MAX_DELAY_SECONDS } from "@/lib/rules/schedule";
import { integerBetween } from "../input";

/** An empty list means the same as null, so both are stored as null. */
const orNull = <Item>(list: Item[] | null): Item[] | null => (list?.length ? list : null);

/** Which events a route takes, and in what shape it sends them. */
const rulesInput = z
  .strictObject({
    eventTypes: eventTypesSchema.nullable().transform(orNull),
    filter: filterSchema.nullable().transform(orNull),
    format: z
      .enum(routes.format.enumValues, "must be raw or unified")
      .describe("`raw` sends the vendor's bytes, and `unified` a CloudEvent."),
    transform: z
      .string("must be text")
      .regex(/\S/, "must not be empty; null removes it")
      .nullable()
      .describe(
        "JavaScript that defines `function transform(event)`, and returns the new body or null to skip. It receives the body in the route's `format`.",
      ),
  })
  .partial();

export const routeInput = rulesInput.extend({
  orderKey: pathSchema
    .nullable()
    .optional()
    .describe(
      "A path, as in a filter. Deliveries with the same value there go one at a time, in order. Those with other values do not wait for them.",
    ),
  delaySeconds: integerBetween(0, MAX_DELAY_SECONDS)
    .nullable()
    .transform((seconds) => seconds ?? 0)
    .optional()
    .describe("How long each delivery waits before its first attempt."),
  synchronous: z
    .boolean()
    .optional()
    .describe(
      "Return the destination's response to a synchronous hook to the vendor. A connection can have only one such route.",
    ),
});

export type RouteInput = z.output<typeof routeInput>;

/** Refuses an order or a delay on a synchronous route, where it could have no effect. */
export function checkPacing({ synchronous, orderKey, delaySeconds }: RouteInput): void {
  const field = orderKey ? "orderKey" : delaySeconds ? "delaySeconds" : undefined;
  if (synchronous && field)
    throw invalid(field, `A synchronous route cannot have ${field}, because its vendor is waiting.`);
}
