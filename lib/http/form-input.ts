import { z } from "zod";

type JsonSchema = z.core.JSONSchema.JSONSchema;
type Entry = [path: string[], value: unknown];

const jsonSchemas = new WeakMap<z.ZodType, JsonSchema>();

function jsonSchemaOf(schema: z.ZodType): JsonSchema {
  if (!jsonSchemas.has(schema))
    jsonSchemas.set(schema, z.toJSONSchema(schema, { io: "input", unrepresentable: "any" }));
  return jsonSchemas.get(schema)!;
}

function choicesOf(schema: unknown): JsonSchema[] {
  if (typeof schema !== "object" || schema === null) return [];
  const { anyOf, oneOf } = schema as JsonSchema;
  return (anyOf ?? oneOf)?.flatMap(choicesOf) ?? [schema as JsonSchema];
}

const ofType = (choices: JsonSchema[], ...types: string[]) =>
  choices.find((choice) => [choice.type].flat().some((type) => types.includes(type ?? "")));

/**
 * Converts a form's text to the type that the schema expects. Text that cannot be converted is left as it is, so that
 * the service refuses it.
 */
function coerce(value: unknown, choices: JsonSchema[]): unknown {
  if (typeof value !== "string") return value;
  // Browsers send every line break of a textarea as CR LF.
  if (ofType(choices, "string")) return value.replaceAll("\r\n", "\n");
  if (ofType(choices, "number", "integer") && /^\s*-?\d+(\.\d+)?\s*$/.test(value)) return Number(value);
  if (ofType(choices, "boolean") && /^(true|on|false)$/.test(value)) return value !== "false";
  return value;
}

function valueOf(entries: Entry[], choices: JsonSchema[], required: boolean): unknown {
  if (entries.some(([path]) => path.length > 0)) return objectOf(entries, choices);
  const values = entries.map(([, value]) => value);
  const list = ofType(choices, "array");
  if (list) return values.filter((value) => value !== "").map((value) => coerce(value, choicesOf(list.items)));
  const last = values.at(-1);
  if (last !== "") return coerce(last, choices);
  if (ofType(choices, "null")) return null;
  return required && ofType(choices, "string") ? "" : undefined;
}

function objectOf(entries: Entry[], choices: JsonSchema[]): Record<string, unknown> {
  const groups = new Map<string, Entry[]>();
  for (const [[key = "", ...rest], value] of entries) {
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push([rest, value]);
  }
  const fields = [...groups].map(([key, group]) => {
    const fieldChoices = choices.flatMap((choice) =>
      choicesOf(choice.properties?.[key] ?? choice.additionalProperties),
    );
    const required = choices.some((choice) => choice.required?.includes(key));
    return [key, valueOf(group, fieldChoices, required)] as const;
  });
  return Object.fromEntries(fields.filter(([, value]) => value !== undefined));
}

const MAX_NAME_DEPTH = 8;

/**
 * Converts a form to the input that `schema` describes. Numbers and booleans are parsed, a name that occurs several
 * times becomes a list, and a dotted name becomes a nested object. An empty field becomes null where that is allowed,
 * and is omitted where it is optional.
 */
export function formInput(form: FormData, schema: z.ZodType): Record<string, unknown> {
  const entries = [...form]
    .filter(([name]) => !name.startsWith("$ACTION"))
    .map(([name, value]): Entry => [name.split(".", MAX_NAME_DEPTH), value]);
  return objectOf(entries, choicesOf(jsonSchemaOf(schema)));
}
