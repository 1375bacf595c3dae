import { z } from "zod";

const MAX_TOKEN_LENGTH = 4000;
const MAX_BASIC_FIELD_LENGTH = 1000;

const basicField = z
  .string()
  .max(MAX_BASIC_FIELD_LENGTH, `must have at most ${MAX_BASIC_FIELD_LENGTH} characters`)
  .regex(/^\P{Cc}*$/u, "must not contain control characters");

export const authInput = z
  .discriminatedUnion(
    "type",
    [
      z.strictObject({
        type: z.literal("basic"),
        username: basicField.min(1, "must not be empty").regex(/^[^:]*$/, "must not contain a colon"),
        password: basicField.describe("May be empty, for a service that takes its key as the username."),
      }),
      z.strictObject({
        type: z.literal("bearer"),
        token: z
          .string()
          .min(1, "must not be empty")
          .max(MAX_TOKEN_LENGTH, `must have at most ${MAX_TOKEN_LENGTH} characters`)
          .regex(/^[!-~]*$/, "must be printable ASCII without spaces; leave out the word Bearer"),
      }),
    ],
    'must be of type "basic" or "bearer"',
  )
  .describe("Sent as the Authorization header, and never shown again.");
