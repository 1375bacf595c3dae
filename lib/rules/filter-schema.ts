import { z } from "zod";
import type { Json } from "@/lib/base/json";
import { MAX_TYPE_LENGTH } from "@/lib/base/limits";
import { storable } from "@/lib/base/text";
import { pathProblem } from "./path-syntax";

export const OPERATORS = [
  "eq",
  "ne",
  "in",
  "contains",
  "starts_with",
  "ends_with",
  "gt",
  "gte",
  "lt",
  "lte",
  "exists",
] as const;

/** Compares what is at a path with a value. */
export interface Comparison {
  path: string;
  op: (typeof OPERATORS)[number];
  value?: Json;
}

/** A comparison, or a group that holds when any one of its conditions does. */
export type Condition = Comparison | { any: Condition[] };

/** Returns the comparisons in these conditions, those in groups included. */
export const comparisonsIn = (conditions: Condition[]): Comparison[] =>
  conditions.flatMap((condition) => ("any" in condition ? comparisonsIn(condition.any) : condition));

const MAX_CONDITIONS = 50;
const MAX_EVENT_TYPES = 200;
const MAX_PATH_LENGTH = 300;
const MAX_VALUE_LENGTH = 1000;
const MAX_LIST_LENGTH = 500;

const text = (what: string, max: number) =>
  z
    .string(`${what} must be text.`)
    .max(max, `${what} can have at most ${max} characters.`)
    .refine(
      (value) => storable(value) === value,
      `${what} cannot contain a NUL character or half of a surrogate pair.`,
    );

/** Returns what the operator needs as its value, or undefined if the condition's value is suitable. */
function missingValue({ op, value }: Comparison): string | undefined {
  if (op === "exists") return value == null || typeof value === "boolean" ? undefined : "true, false or no value";
  if (op === "in") return Array.isArray(value) && value.length > 0 ? undefined : "a list of at least one value";
  if (["gt", "gte", "lt", "lte", "starts_with", "ends_with"].includes(op)) {
    return ["number", "string"].includes(typeof value) ? undefined : "a number or text";
  }
  if (op === "contains" && Array.isArray(value)) return "one value, not a list";
  return value === undefined ? "a value" : undefined;
}

const scalar = z.union([text("A value", MAX_VALUE_LENGTH), z.number(), z.boolean(), z.null()]);

/** A path as filters and a route's `orderKey` take it. */
export const pathSchema = text("A path", MAX_PATH_LENGTH)
  .superRefine((path, context) => {
    const message = pathProblem(path);
    if (message) context.addIssue({ code: "custom", message });
  })
  .describe(
    'Names joined by dots, where `*` is any item of a list and `["a.b"]` is a name with a dot. The path is read from the parsed body, unless it is `$path` or `$method`, or starts with `$headers.`, `$query.` or `$shipment.`.',
  );

const comparisonFields = {
  path: pathSchema.optional(),
  op: z.enum(OPERATORS, `The op must be one of ${OPERATORS.join(", ")}.`).optional(),
  value: z
    .union(
      [scalar, z.array(scalar).max(MAX_LIST_LENGTH, `A list can have at most ${MAX_LIST_LENGTH} values.`)],
      "A value must be text, a number, true, false, null, or a list of those.",
    )
    .optional(),
};

function checkCondition({ any, ...comparison }: Partial<Comparison> & { any?: unknown }, context: z.RefinementCtx) {
  const refuse = (field: string, message: string) => context.addIssue({ code: "custom", path: [field], message });
  if (any !== undefined) {
    if (Object.keys(comparison).length > 0) refuse("any", "A condition has either any, or a path and an op.");
    return;
  }
  const { path, op, value } = comparison;
  if (path === undefined) return refuse("path", "is required");
  if (op === undefined) return refuse("op", `The op must be one of ${OPERATORS.join(", ")}.`);
  const needed = missingValue({ path, op, value });
  if (needed) refuse("value", `${op} needs ${needed}.`);
}

const TOO_MANY = `A filter can have at most ${MAX_CONDITIONS} conditions.`;
const MAX_GROUP_DEPTH = 2;

/** One object type serves comparisons and groups, so that an error names the field at fault and not a failed union. */
function conditionSchema(groupDepth: number): z.ZodType<Condition, Condition> {
  const any =
    groupDepth === 0
      ? z.never(`Groups can be nested at most ${MAX_GROUP_DEPTH} deep.`)
      : z
          .array(conditionSchema(groupDepth - 1), "any must be a list of conditions.")
          .min(1, "any needs at least one condition.")
          .max(MAX_CONDITIONS, TOO_MANY)
          .describe("In place of `path` and `op`: conditions of which at least one must hold.");
  const schema = z
    .strictObject({ ...comparisonFields, any: any.optional() })
    .superRefine(checkCondition)
    .meta({ minProperties: 1, dependentRequired: { path: ["op"], op: ["path"] } });
  return schema as z.ZodType<Condition, Condition>;
}

export const filterSchema = z
  .array(conditionSchema(MAX_GROUP_DEPTH), "A filter must be a list of conditions.")
  .max(MAX_CONDITIONS, TOO_MANY)
  .refine((filter) => comparisonsIn(filter).length <= MAX_CONDITIONS, TOO_MANY)
  .describe("Conditions that must all hold.");

export const eventTypesSchema = z
  .array(text("An event type", MAX_TYPE_LENGTH).min(1, "An event type cannot be empty."), "Event types must be a list.")
  .max(MAX_EVENT_TYPES, `A route can have at most ${MAX_EVENT_TYPES} event types.`)
  .describe("The types to forward, where `*` matches any run of characters. An empty list forwards all.");
