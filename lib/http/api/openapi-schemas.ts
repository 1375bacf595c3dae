import { z } from "zod";

export type Schema = z.core.JSONSchema.JSONSchema;

export const COMPONENT_PATH = "#/components/schemas/";

/** The named schemas of one document. */
export class Components {
  readonly schemas: Record<string, Schema> = {};

  /**
   * Converts `type` to JSON Schema. Parts that have an `id` in their metadata, or are recursive, are moved to `schemas`
   * and referred to.
   */
  describe(type: z.ZodType, io: "input" | "output", operationId: string): Schema {
    // The type is wrapped in an object, so that a named schema becomes a reference at the top level too.
    const described = z.toJSONSchema(z.object({ root: type }), {
      io,
      unrepresentable: "any",
      override({ zodSchema, jsonSchema }) {
        if (zodSchema instanceof z.ZodDate) Object.assign(jsonSchema, { type: "string", format: "date-time" });
        // A later version may add fields to a response, and clients must not reject those.
        if (io === "output" && jsonSchema.additionalProperties === false) delete jsonSchema.additionalProperties;
        if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
        if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
      },
    });
    const nameOf = (name: string) => name.replace(/^__schema/, `${operationId}-${io}-`);
    const moved: Schema = JSON.parse(JSON.stringify(described), (key, value) =>
      key === "$ref" && typeof value === "string" ? COMPONENT_PATH + nameOf(value.replace("#/$defs/", "")) : value,
    );
    for (const [name, schema] of Object.entries(moved.$defs ?? {})) this.schemas[nameOf(name)] = schema;
    return moved.properties!.root as Schema;
  }
}
