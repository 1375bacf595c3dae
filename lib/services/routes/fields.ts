import { z } from "zod";
import { routes } from "@/lib/db/schema";
import { eventTypesSchema, filterSchema } from "@/lib/rules/filter";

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
  synchronous: z
    .boolean()
    .optional()
    .describe(
      "Return the destination's response to a synchronous hook to the vendor. A connection can have only one such route.",
    ),
});

export type RouteInput = z.output<typeof routeInput>;
