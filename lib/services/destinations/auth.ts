import { z } from "zod";
import { httpUrl } from "./kinds";

const MAX_TOKEN_LENGTH = 4000;
const MAX_URL_LENGTH = 2000;
const MAX_BASIC_FIELD_LENGTH = 1000;

const basicField = z
  .string()
  .max(MAX_BASIC_FIELD_LENGTH, `must have at most ${MAX_BASIC_FIELD_LENGTH} characters`)
  .regex(/^\P{Cc}*$/u, "must not contain control characters");

const oauthField = basicField.min(1, "must not be empty");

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
      z.strictObject({
        type: z.literal("oauth2"),
        tokenUrl: httpUrl
          .max(MAX_URL_LENGTH, `must have at most ${MAX_URL_LENGTH} characters`)
          .refine((url) => !/^https?:\/\/[^/?#]*@/i.test(url), "must not contain a username or password")
          .describe("Where access tokens are fetched, with the client credentials grant."),
        clientId: oauthField,
        clientSecret: oauthField,
        scope: basicField.optional().describe("Scopes, separated by spaces."),
      }),
    ],
    'must be of type "basic", "bearer" or "oauth2"',
  )
  .describe("What the Authorization header is made from. Its secrets are never shown again.");
