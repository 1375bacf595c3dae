import { z } from "zod";

const value = z.string().nullable();

export const duplicateView = z
  .object({
    id: z.string(),
    eventId: z.string().describe("The event that it was matched to."),
    type: z.string(),
    receivedAt: z.date().describe("When its first copy arrived."),
    method: z.string(),
    path: z.string().describe("What followed the token in the URL, with credentials masked."),
    callerAddress: z.string().nullable(),
    size: z.int().describe("The size of the body, in bytes."),
    differs: z.array(z.enum(["type", "method", "path", "body"])).describe("What is not the same as in the event."),
    changedFields: z
      .array(z.object({ path: z.string(), event: value, duplicate: value }))
      .nullable()
      .describe(
        "The first 10 fields of the body that differ, with each value as shortened JSON, or null where it is absent. " +
          "The list is null if either body has no fields or is over 64 KiB.",
      ),
  })
  .meta({ id: "Duplicate" });

export type DuplicateView = z.output<typeof duplicateView>;
export type ChangedField = NonNullable<DuplicateView["changedFields"]>[number];
