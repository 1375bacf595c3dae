import { z } from "zod";
import { AppError, invalid } from "@/lib/base/errors";
import { isJsonObject, parseJson, type JsonObject } from "@/lib/base/json";
import { MIB } from "@/lib/base/limits";
import { safeLabel } from "@/lib/base/text";

const MAX_API_BODY_BYTES = MIB;
/** A larger body is read and discarded up to this size, so that a client that is still sending gets the refusal. */
const MAX_DISCARDED_BYTES = 32 * MIB;

const jsonSchemas = new WeakMap<z.ZodType, z.core.JSONSchema.JSONSchema>();

function typeOfField(input: z.ZodType, name: string): unknown {
  if (!jsonSchemas.has(input)) jsonSchemas.set(input, z.toJSONSchema(input, { io: "input", unrepresentable: "any" }));
  const field = jsonSchemas.get(input)?.properties?.[name];
  return typeof field === "object" ? field.type : undefined;
}

/**
 * Converts a query value to its field's type. Text that cannot be converted is left as it is, so that the schema
 * refuses it.
 */
function fromText(text: string, type: unknown): unknown {
  if ((type === "integer" || type === "number") && /^-?\d+(\.\d+)?$/.test(text)) return Number(text);
  if (type === "boolean" && (text === "true" || text === "false")) return text === "true";
  return type === "array" ? text.split(",") : text;
}

/** Converts a query string to a service's input. The items of a list are separated by commas. */
export function queryInput(query: URLSearchParams, input: z.ZodType): Record<string, unknown> {
  const fields = new Map<string, unknown>();
  for (const [name, text] of query) {
    if (fields.has(name)) throw invalid(safeLabel(name), `${safeLabel(name)} must be given only once.`);
    fields.set(name, fromText(text, typeOfField(input, name)));
  }
  return Object.fromEntries(fields);
}

async function readText(request: Request): Promise<string> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of request.body ?? []) {
    size += chunk.length;
    if (size > MAX_DISCARDED_BYTES) break;
    if (size <= MAX_API_BODY_BYTES) chunks.push(chunk);
  }
  if (size > MAX_API_BODY_BYTES) throw invalid("body", "The body must be at most 1 MiB.");
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(Buffer.concat(chunks));
  } catch {
    throw invalid("body", "The body must be UTF-8.");
  }
}

/** Parses the request's JSON body. An empty body counts as an empty object. */
export async function bodyInput(request: Request): Promise<JsonObject> {
  const text = await readText(request);
  const body = text.trim() === "" ? {} : parseJson(text);
  if (!isJsonObject(body)) throw new AppError("invalid_input", "The body must be a JSON object.", "body");
  return body;
}
