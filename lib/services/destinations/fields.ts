import { z } from "zod";
import { DAY, SECOND } from "@/lib/base/clock";
import { DESTINATION_STATUSES } from "@/lib/domain/enums";
import { RETRY_PRESETS } from "@/lib/rules/schedule";
import { whole } from "../connections/input";
import { nameInput } from "../input";
import { authInput } from "./auth";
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
  .describe("The wait in seconds after each failed attempt, or the name of a preset. `[]` is one attempt.");

/** What a destination of any type can set. Each is optional, so that creating and patching share them. */
export const settingsInput = z
  .strictObject({
    name: nameInput,
    retrySchedule: retryScheduleInput,
    timeoutSeconds: seconds(0.1, 300).describe("For the whole of one attempt. 15 by default."),
    maxConcurrency: whole(1, 256).describe("Attempts under way at once. 10 by default."),
    rateLimit: z
      .strictObject({ count: whole(1, 1_000_000), seconds: whole(1, DAY / SECOND) })
      .nullable()
      .describe("At most `count` attempts in `seconds`, evenly spaced. Null is no limit."),
    ordered: z.boolean().describe("One at a time, oldest first. A failing delivery holds back those behind it."),
    receivesAlerts: z.boolean().describe("It also gets the team's alerts, with no route."),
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

/** The fields of every type, since a patch does not say which it is. `nextConfig` holds them to the type's own rules. */
const kindFields = Object.fromEntries(KIND_FIELD_NAMES.map((name) => [name, kindField(name)]));

/** Where it sends, and the credentials that go there. */
export const configInput = z.strictObject({
  ...(kindFields as { url: ReturnType<typeof kindField> }),
  headers: headersInput.nullable().optional(),
  auth: authInput.nullable().optional(),
});

export type ConfigInput = z.output<typeof configInput> & Record<string, unknown>;

export const typeInput = z.enum(DESTINATION_TYPES, `must be one of ${DESTINATION_TYPES.join(", ")}`);
