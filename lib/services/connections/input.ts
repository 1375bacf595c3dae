import { z } from "zod";
import type { JsonObject } from "@/lib/base/json";
import { integerBetween } from "../input";
import { addressesInput } from "./addresses";
import { credentialsInput, headerNameProblem } from "./credentials";

const DAY_SECONDS = 86_400;

export const DEFAULT_KEEP_SECONDS = DAY_SECONDS;

const trimmedText = (max: number) =>
  z.string().trim().min(1, "must not be empty").max(max, `must have at most ${max} characters`);

export const secretInput = trimmedText(4096);

export const optionsInput = z
  .record(z.string(), z.unknown(), "must be an object")
  .transform((options) => options as JsonObject)
  .describe("Provider-specific settings. A patch replaces them all. `GET /providers` returns each provider's schema.");

const hiddenHeader = z
  .string()
  .superRefine((name, context) => {
    const message = headerNameProblem(name);
    if (message) context.addIssue({ code: "custom", message });
  })
  .toLowerCase();

/** The fields that are accepted both when a connection is created and when it is updated. */
export const settingsInput = z
  .object({
    secret: secretInput.describe("The vendor's signing secret. Space around it is trimmed. It is never shown again."),
    secretLabel: trimmedText(200)
      .refine((label) => !/\p{Cc}/u.test(label), "must not contain control characters")
      .describe("For providers whose requests name a key, such as Stream's API key: the key that `secret` belongs to."),
    unsigned: z.boolean("must be true or false").describe("Accept requests without a signature, marked as unverified."),
    toleranceSeconds: integerBetween(0, 365 * DAY_SECONDS)
      .nullable()
      .describe(
        "How far a request's timestamp may be from this server's clock. 0 turns the check off; null uses the provider's default.",
      ),
    expectSecret: z
      .boolean("must be true or false")
      .describe(
        "For a vendor that sends the secret in a handshake: save the next one that arrives within an hour. The default is true when an admin creates such a connection without a secret.",
      ),
    options: optionsInput,
    credentials: credentialsInput,
    allowedAddresses: addressesInput,
    hiddenHeaders: z
      .array(hiddenHeader)
      .max(50, "must have at most 50 entries")
      .describe("Further headers that carry credentials. They are never shown, exported or forwarded."),
    deduplicate: z
      .boolean("must be true or false")
      .describe("False makes every request a new event, even a vendor's retry. The default is true."),
    splitBatches: z
      .boolean("must be true or false")
      .describe("For a provider that sends batches: make each item an event of its own. The default is false."),
    silenceMinutes: integerBetween(1, 365 * 24 * 60)
      .nullable()
      .describe("Start an alert when no event has arrived for this many minutes. Null turns the alert off."),
  })
  .partial();

export const keepPreviousInput = integerBetween(0, 30 * DAY_SECONDS).describe(
  "Only together with `secret`: the secrets that it replaces stay valid for at most this many seconds. The default is 86,400.",
);

export type SettingsInput = z.output<typeof settingsInput> & { keepPreviousSeconds?: number };
