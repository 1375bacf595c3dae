import { z } from "zod";
import { DAY, SECOND } from "@/lib/base/clock";
import { DESTINATION_METHODS, DESTINATION_STATUSES } from "@/lib/domain/enums";
import { RETRY_PRESETS } from "@/lib/rules/schedule";
import { integerBetween, nameInput } from "../input";
import { authInput } from "./auth";
import { clientCertificateInput } from "./certificate";
import { headersInput } from "./headers";
import { DESTINATION_TYPES, KINDS } from "./kinds";

const MAX_RETRIES = 50;
const MAX_WAIT_SECONDS = (7 * DAY) / SECOND;
const MAX_FIELD_LENGTH = 2048;

function seconds(min: number, max: number) {
  const error = `must be a number of seconds from ${min} to ${max}`;
  return z.number(error).min(min, error).max(max, error);
}

export const statusInput = z.enum(DESTINATION_STATUSES, `must be one of ${DESTINATION_STATUSES.join(", ")}`);

const presetIds = RETRY_PRESETS.map(({ id }) => id);

const retryScheduleInput = z
  .union(
    [
      z.array(seconds(0, MAX_WAIT_SECONDS)).max(MAX_RETRIES, `must have at most ${MAX_RETRIES} waits`),
      z.enum(presetIds),
    ],
    {
      error: ({ input }) =>
        Array.isArray(input)
          ? "must be numbers"
          : `must be a list of waits in seconds, or one of ${presetIds.join(", ")}`,
    },
  )
  .transform((given) => (Array.isArray(given) ? given : RETRY_PRESETS.find(({ id }) => id === given)!.schedule))
  .describe(
    "The backoff: the seconds to wait after each failed attempt, or the name of a preset. `[]` means no retries.",
  );

/** The settings that every type of destination has. Each is optional, so that creating and updating can share them. */
export const settingsInput = z
  .strictObject({
    name: nameInput,
    retrySchedule: retryScheduleInput,
    timeoutSeconds: seconds(0.1, 300).describe("The time limit for one whole attempt. 15 by default."),
    maxConcurrency: integerBetween(1, 256).describe("The most attempts that may be in flight at once. 10 by default."),
    rateLimit: z
      .strictObject({ count: integerBetween(1, 1_000_000), seconds: integerBetween(1, DAY / SECOND) })
      .nullable()
      .describe("At most `count` attempts in `seconds`, evenly spaced. Null is no limit."),
    ordered: z
      .boolean()
      .describe("Send deliveries one at a time, oldest first. A failing delivery holds back those behind it."),
    receivesAlerts: z.boolean().describe("Also send the team's alerts to this destination. That needs no route."),
    status: statusInput.describe("While it is not `active`, deliveries wait and use up no attempts."),
  })
  .partial();

function kindField(name: string) {
  const uses = KINDS.flatMap(({ type, fields }) =>
    fields.filter((field) => field.name === name).map(({ label, hint }) => `For \`${type}\`: ${label}. ${hint}`),
  );
  return z
    .string("must be text")
    .max(MAX_FIELD_LENGTH, `must have at most ${MAX_FIELD_LENGTH} characters`)
    .nullable()
    .optional()
    .describe(uses.join(" "));
}

export const KIND_FIELD_NAMES = [...new Set(KINDS.flatMap(({ fields }) => fields.map(({ name }) => name)))];

/**
 * The fields of all types together, because a patch does not say which type it is for. `nextConfig` then validates them
 * against the destination's type.
 */
const kindFields = Object.fromEntries(KIND_FIELD_NAMES.map((name) => [name, kindField(name)]));

/** The fields that only an HTTP destination has. Null removes one, or restores its default. */
export const httpFields = {
  headers: headersInput.nullable().optional(),
  auth: authInput.nullable().optional(),
  clientCertificate: clientCertificateInput.nullable().optional(),
  method: z
    .enum(DESTINATION_METHODS, `must be one of ${DESTINATION_METHODS.join(", ")}`)
    .nullable()
    .optional()
    .describe("POST by default. `original` is the method of the vendor's request."),
  appendPath: z
    .boolean("must be true or false")
    .nullable()
    .optional()
    .describe("Add the extra path and query of the vendor's request to the URL, without credentials."),
};

/** The fields that say where a destination sends, and with which credentials. */
export const configInput = z.strictObject({
  ...(kindFields as { url: ReturnType<typeof kindField> }),
  ...httpFields,
});

export type ConfigInput = z.output<typeof configInput> & Record<string, unknown>;

export const typeInput = z.enum(DESTINATION_TYPES, `must be one of ${DESTINATION_TYPES.join(", ")}`);
