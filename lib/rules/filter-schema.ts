import { z } from "zod";
import type { Json } from "@/lib/base/json";
import { MAX_TYPE_LENGTH } from "@/lib/base/limits";
import { storable } from "@/lib/base/text";
import { SHIPMENT_FIELDS } from "./unified-shipment";

export const OPERATORS = ["eq", "ne", "in", "contains", "gt", "lt", "exists"] as const;

export interface Condition {
  path: string;
  op: (typeof OPERATORS)[number];
  value?: Json;
}

const MAX_CONDITIONS = 50;
const MAX_EVENT_TYPES = 200;
const MAX_PATH_LENGTH = 300;
const MAX_VALUE_LENGTH = 1000;
const MAX_LIST_LENGTH = 500;

/** Splits a condition's path into its root (the body, `$headers` or `$shipment`) and the rest. */
export function splitPath(path: string): { root: "body" | "headers" | "shipment"; rest: string } {
  const [prefix, root] = /^\$(headers|shipment)(?:\.|$)/i.exec(path) ?? [];
  if (!prefix || !root) return { root: "body", rest: path };
  return { root: root.toLowerCase() as "headers" | "shipment", rest: path.slice(prefix.length) };
}

const text = (what: string, max: number) =>
  z
    .string(`${what} must be text.`)
    .max(max, `${what} can have at most ${max} characters.`)
    .refine(
      (value) => storable(value) === value,
      `${what} cannot contain a NUL character or half of a surrogate pair.`,
    );

function pathProblem(path: string): string | undefined {
  const { root, rest } = splitPath(path);
  if (root === "headers") return rest ? undefined : "Name the header, as in $headers.x-topic.";
  if (root === "shipment" && !SHIPMENT_FIELDS.some((field) => field === rest.split(".", 1)[0])) {
    return `$shipment. must be followed by one of ${SHIPMENT_FIELDS.join(", ")}.`;
  }
  if (path.startsWith("$.")) return "Write a path in the body without $. at the start, as in data.status.";
  return rest.split(".").includes("") ? "A path is names joined by dots, as in data.items.0.sku." : undefined;
}

/** Returns what the operator needs as its value, or undefined if the condition's value is suitable. */
function missingValue({ op, value }: Condition): string | undefined {
  if (op === "exists") return value == null || typeof value === "boolean" ? undefined : "true, false or no value";
  if (op === "in") return Array.isArray(value) && value.length > 0 ? undefined : "a list of at least one value";
  if (op === "gt" || op === "lt") return ["number", "string"].includes(typeof value) ? undefined : "a number or text";
  if (op === "contains" && Array.isArray(value)) return "one value, not a list";
  return value === undefined ? "a value" : undefined;
}

const scalar = z.union([text("A value", MAX_VALUE_LENGTH), z.number(), z.boolean(), z.null()]);

const conditionSchema = z
  .strictObject({
    path: text("A path", MAX_PATH_LENGTH).describe(
      "Field names joined by dots. The path is read from the parsed body, unless it starts with `$headers.` or `$shipment.`.",
    ),
    op: z.enum(OPERATORS, `The op must be one of ${OPERATORS.join(", ")}.`),
    value: z
      .union(
        [scalar, z.array(scalar).max(MAX_LIST_LENGTH, `A list can have at most ${MAX_LIST_LENGTH} values.`)],
        "A value must be text, a number, true, false, null, or a list of those.",
      )
      .optional(),
  })
  .superRefine((condition, context) => {
    const pathMessage = pathProblem(condition.path);
    const needed = missingValue(condition);
    if (pathMessage) context.addIssue({ code: "custom", path: ["path"], message: pathMessage });
    if (needed) context.addIssue({ code: "custom", path: ["value"], message: `${condition.op} needs ${needed}.` });
  });

export const filterSchema = z
  .array(conditionSchema, "A filter must be a list of conditions.")
  .max(MAX_CONDITIONS, `A filter can have at most ${MAX_CONDITIONS} conditions.`)
  .describe("Conditions that must all hold.");

export const eventTypesSchema = z
  .array(text("An event type", MAX_TYPE_LENGTH).min(1, "An event type cannot be empty."), "Event types must be a list.")
  .max(MAX_EVENT_TYPES, `A route can have at most ${MAX_EVENT_TYPES} event types.`)
  .describe("The types to forward, where `*` matches any run of characters. An empty list forwards all.");
