import { z } from "zod";
import { AppError, invalid } from "@/lib/base/errors";
import { MAX_JSON_DEPTH } from "@/lib/base/limits";
import { safeLabel } from "@/lib/base/text";

const fieldName = (path: readonly PropertyKey[]): string => safeLabel(path.map(String).join("."));

/**
 * Throws if the input has a NUL or a lone surrogate, which PostgreSQL cannot store. Input is refused, never cleaned.
 */
function refuseUnstorable(value: unknown, path: string[]): void {
  const refuse = (what: string) => invalid(fieldName(path), `${fieldName(path) || "The input"} ${what}.`);
  if (typeof value === "string") {
    if (value.includes("\0")) throw refuse("must not contain a NUL character");
    if (!value.isWellFormed()) throw refuse("must be valid Unicode");
  } else if (typeof value === "object" && value !== null && !ArrayBuffer.isView(value)) {
    if (path.length > MAX_JSON_DEPTH) throw refuse("is nested too deeply");
    for (const [key, item] of Object.entries(value)) {
      refuseUnstorable(key, [...path, key]);
      refuseUnstorable(item, [...path, key]);
    }
  }
}

function toAppError(issue: z.core.$ZodIssue): AppError {
  if (issue.code === "unrecognized_keys") {
    const field = fieldName([...issue.path, issue.keys[0] ?? ""]);
    return invalid(field, `${field} is not a known field.`);
  }
  const field = fieldName(issue.path);
  const message = issue.message.replace(/\.?$/, ".");
  if (field === "") return new AppError("invalid_input", message);
  // A message in lower case, such as "must not be empty", continues a sentence that starts with the field's name.
  return invalid(field, /^[a-z]/.test(message) ? `${field} ${message}` : `${field}: ${message}`);
}

const missing: z.core.$ZodErrorMap = (issue) => (issue.input === undefined ? "is required" : undefined);

/** Validates the input. Throws an error for the first problem, naming its field. */
export function parseInput<Schema extends z.ZodType>(schema: Schema, input: unknown): z.output<Schema> {
  refuseUnstorable(input, []);
  const parsed = schema.safeParse(input, { error: missing });
  if (parsed.success) return parsed.data;
  throw toAppError(parsed.error.issues[0]!);
}

export const nameInput = z
  .string()
  .max(200, "must have at most 200 characters")
  .regex(/\S/, "must not be empty")
  .refine((text) => !/\p{Cc}/u.test(text), "must not contain control characters");

/** The id's format is not checked: any id that matches nothing in this team gets "not found". */
export const idInput = z.string().min(1, "must not be empty").max(100, "is too long for an id");

export const byId = z.strictObject({ id: idInput });

export function integerBetween(min: number, max: number) {
  const message = `must be a whole number from ${min} to ${max}`;
  return z.int(message).min(min, message).max(max, message);
}
