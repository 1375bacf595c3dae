import { COMPONENT_PATH, type Schema } from "@/lib/http/api/openapi-schemas";

/** One row of a table on the reference page. */
export interface Field {
  /** A dotted path, with `[]` for the items of a list. */
  name: string;
  type: string;
  required: boolean;
  description?: string;
  /** The field's allowed values, bounds and default, each as a phrase. */
  rules: string[];
}

type Named = Record<string, Schema>;

const isSchema = (value: unknown): value is Schema => typeof value === "object" && value !== null;

/**
 * Resolves `$ref`, `anyOf` and `oneOf` into a flat list of alternatives. A circular reference becomes the empty schema,
 * which allows any value.
 */
function variants(schema: Schema, named: Named, followed: string[] = []): Schema[] {
  if (schema.$ref) {
    if (followed.includes(schema.$ref)) return [{}];
    return variants(named[schema.$ref.replace(COMPONENT_PATH, "")]!, named, [...followed, schema.$ref]);
  }
  return (schema.anyOf ?? schema.oneOf)?.flatMap((one) => variants(one, named, followed)) ?? [schema];
}

function typeOf(schema: Schema, named: Named, nested = false): string {
  const types = variants(schema, named).flatMap(({ type, items, format }) => {
    if (type === "array" && isSchema(items) && !nested) return `list of ${typeOf(items, named, true)}`;
    return format === "date-time" ? "time" : (type ?? "any");
  });
  return [...new Set(types)].join(" or ");
}

function rulesOf(schema: Schema, named: Named): string[] {
  const all = variants(schema, named);
  const values = all.flatMap((one) => one.enum ?? (one.const === undefined ? [] : [one.const]));
  const { minimum, maximum, maxLength, maxItems } = Object.assign({}, ...all) as Schema;
  const bounds = [minimum !== undefined && `from ${minimum}`, maximum !== undefined && `up to ${maximum}`];
  return [
    values.map((value) => `\`${value}\``).join(", "),
    bounds.filter(Boolean).join(" "),
    maxLength === undefined ? "" : `up to ${maxLength} characters`,
    maxItems === undefined ? "" : `up to ${maxItems} items`,
    schema.default === undefined ? "" : `default \`${JSON.stringify(schema.default)}\``,
  ].filter(Boolean);
}

const MAX_DEPTH = 4;

export function fieldOf(name: string, schema: Schema, required: boolean, named: Named): Field {
  const description = schema.description ?? variants(schema, named).find((one) => one.description)?.description;
  return { name, type: typeOf(schema, named), required, description, rules: rulesOf(schema, named) };
}

/** Lists every field of an object, each followed by its nested fields. */
export function fieldsOf(schema: Schema, named: Named, path = "", depth = 0): Field[] {
  if (depth > MAX_DEPTH) return [];
  const fields = variants(schema, named).flatMap((one) => {
    if (isSchema(one.items)) return fieldsOf(one.items, named, `${path}[]`, depth + 1);
    return Object.entries(one.properties ?? {}).flatMap(([key, inner]) => {
      if (!isSchema(inner)) return [];
      const name = path ? `${path}.${key}` : key;
      const field = fieldOf(name, inner, one.required?.includes(key) ?? false, named);
      return [field, ...fieldsOf(inner, named, name, depth + 1)];
    });
  });
  // Several alternatives may have the same field, such as a discriminator. List it once, with the rules of all.
  const byName = new Map<string, Field>();
  for (const field of fields) {
    const rules = [...new Set([...(byName.get(field.name)?.rules ?? []), ...field.rules])];
    byName.set(field.name, { ...field, rules });
  }
  return [...byName.values()];
}
