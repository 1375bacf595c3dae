import type { z } from "zod";
import type { Service } from "@/lib/services/service";

interface Definition<Input extends z.ZodType, Output> {
  method: "GET" | "POST" | "PATCH" | "DELETE";
  /** The path under /api/v1. Each `{name}` becomes a field of the service's input, along with the query or the body. */
  path: string;
  summary: string;
  description?: string;
  service: Service<Input, Output>;
  response:
    | { status: 200 | 201 | 202; view: z.ZodType<unknown, NoInfer<Output>> }
    | { status: 204 }
    /** This form is for a response that is not one JSON document: a download or a stream. */
    | { status: 200; contentTypes: string[]; respond(result: NoInfer<Output>, request: Request): Response };
}

/** A route of the API. The router and the OpenAPI document are both made from these. */
export type Endpoint = Definition<z.ZodType, unknown>;

export const endpoint = <Input extends z.ZodType, Output>(definition: Definition<Input, Output>): Endpoint =>
  definition as unknown as Endpoint;
