import { z } from "zod";
import type { Endpoint } from "./endpoint";
import { ENDPOINTS } from "./endpoints";
import { Components, type Schema } from "./openapi-schemas";

type Content = Record<string, { schema?: Schema }>;

interface Parameter {
  name: string;
  in: "path" | "query";
  required: boolean;
  description?: string;
  schema: Schema;
  explode?: false;
}

export interface Operation {
  operationId: string;
  tags: [string];
  summary: string;
  description?: string;
  /** The kind of key that may call it. */
  "x-key": "read-only" | "full";
  parameters: Parameter[];
  requestBody?: { required: boolean; content: Content };
  responses: Record<string, { description: string; content?: Content }>;
}

const errorView = z
  .object({
    error: z.object({
      code: z.string().describe("Such as `invalid_input` or `not_found`."),
      message: z.string().describe("A message for people to read. Its wording may change."),
      field: z.string().optional().describe("The input field that caused the error, as a dotted path."),
    }),
  })
  .meta({ id: "Error" });

export const ERRORS = {
  400: "The input is wrong. The error names the field.",
  401: "The key is missing, unknown, expired or revoked.",
  403: "The key is read-only, or is limited to some connections and the call needs the whole team.",
  404: "This team has nothing with that id.",
  409: "It cannot be done in the present state.",
  429: "A rate limit was exceeded. `Retry-After` says how long to wait.",
  503: "The database is unavailable. `Retry-After` says how long to wait.",
};

const SUCCESSES = { 200: "Done.", 201: "Created.", 202: "Accepted, and under way.", 204: "Done. There is no body." };

const capitalised = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);

/**
 * Builds an id such as `getEventsByIdBody` from the method and path. The summary is not used, so that rewording it
 * breaks no generated client.
 */
function operationIdOf({ method, path }: Endpoint): string {
  return method.toLowerCase() + path.replaceAll("{", "by/").split(/\W+/).map(capitalised).join("");
}

/** Splits a service's input into path parameters and the rest, which go in the query or the body. */
function requestOf({ method, path }: Endpoint, input: Schema): Pick<Operation, "parameters" | "requestBody"> {
  const inPath = (name: string) => path.includes(`{${name}}`);
  const hasBody = method === "POST" || method === "PATCH";
  const fields = Object.entries((input.properties ?? {}) as Record<string, Schema>);
  const parameters = fields
    .filter(([name]) => inPath(name) || !hasBody)
    .map(([name, { description, ...schema }]): Parameter => ({
      name,
      in: inPath(name) ? "path" : "query",
      required: inPath(name) || (input.required?.includes(name) ?? false),
      description,
      schema,
      ...(schema.type === "array" && { explode: false }),
    }));
  const rest = fields.filter(([name]) => !inPath(name));
  if (!hasBody || (input.properties && rest.length === 0)) return { parameters };
  const required = input.required?.filter((name) => !inPath(name)) ?? [];
  const schema = input.properties ? { ...input, properties: Object.fromEntries(rest), required } : input;
  return { parameters, requestBody: { required: required.length > 0, content: { "application/json": { schema } } } };
}

function operationOf(endpoint: Endpoint, components: Components): Operation {
  const { path, summary, description, service, response } = endpoint;
  const operationId = operationIdOf(endpoint);
  const json = (view: z.ZodType) => ({
    "application/json": { schema: components.describe(view, "output", operationId) },
  });
  let content: Content | undefined;
  if ("view" in response) content = json(response.view);
  if ("contentTypes" in response) content = Object.fromEntries(response.contentTypes.map((type) => [type, {}]));
  const readOnly = service.role === "viewer";
  const failure = (description: string) => ({ description, content: json(errorView) });
  return {
    operationId,
    tags: [capitalised(path.split("/")[1]!.replaceAll("-", " "))],
    summary,
    description,
    "x-key": readOnly ? "read-only" : "full",
    ...requestOf(endpoint, components.describe(service.input, "input", operationId)),
    responses: {
      [response.status]: { description: SUCCESSES[response.status], content },
      400: failure(ERRORS[400]),
      401: failure(ERRORS[401]),
      ...(!readOnly && { 403: failure(ERRORS[403]) }),
      ...((!readOnly || path.includes("{")) && { 404: failure(ERRORS[404]) }),
      default: failure("Any other error."),
    },
  };
}

function describeApi() {
  const components = new Components();
  const paths: Record<string, Record<string, Operation>> = {};
  const tags = new Set<string>();
  for (const endpoint of ENDPOINTS) {
    const operation = operationOf(endpoint, components);
    (paths[endpoint.path] ??= {})[endpoint.method.toLowerCase()] = operation;
    tags.add(operation.tags[0]);
  }
  return {
    tags: [...tags].map((name) => ({ name })),
    paths,
    components: { schemas: components.schemas, securitySchemes: { apiKey: { type: "http", scheme: "bearer" } } },
  };
}

let described: ReturnType<typeof describeApi> | undefined;

/** The OpenAPI 3.1 document of the hub whose public address is `appUrl`. */
export function openApiDocument(appUrl: string) {
  return {
    openapi: "3.1.0",
    info: {
      title: "Hookyard API",
      version: "1",
      description: "Everything that the dashboard does to connections, destinations, routes, events and deliveries.",
    },
    servers: [{ url: `${appUrl}/api/v1` }],
    security: [{ apiKey: [] }],
    ...(described ??= describeApi()),
  };
}

export type OpenApiDocument = ReturnType<typeof openApiDocument>;
