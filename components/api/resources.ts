import type { OpenApiDocument, Operation } from "@/lib/http/api/openapi";
import { fieldOf, fieldsOf, type Field } from "./fields";
import type { IndexEntry } from "./search";

export interface Route extends Operation {
  method: string;
  path: string;
}

/** The routes that share a page of the reference. */
export interface Resource {
  name: string;
  slug: string;
  routes: Route[];
}

export function resourcesOf(document: OpenApiDocument): Resource[] {
  const routes = Object.entries(document.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]): Route => ({ ...operation, path, method: method.toUpperCase() })),
  );
  return document.tags.map(({ name }) => ({
    name,
    slug: name.toLowerCase().replaceAll(" ", "-"),
    routes: routes.filter(({ tags }) => tags.includes(name)),
  }));
}

/** Lists the fields of a route's query, of its body, and of its response on success. */
export function fieldsOfRoute(route: Route, document: OpenApiDocument): Record<"query" | "body" | "response", Field[]> {
  const named = document.components.schemas;
  const jsonFields = (content: NonNullable<Operation["requestBody"]>["content"] | undefined) =>
    fieldsOf(content?.["application/json"]?.schema ?? {}, named);
  return {
    query: route.parameters
      .filter((parameter) => parameter.in === "query")
      .map(({ name, schema, description, required }) => fieldOf(name, { ...schema, description }, required, named)),
    body: jsonFields(route.requestBody?.content),
    response: jsonFields(Object.values(route.responses)[0]!.content),
  };
}

/** Returns what the browser needs in order to list and search every route. */
export function indexOf(document: OpenApiDocument): IndexEntry[] {
  return resourcesOf(document).flatMap(({ name: resource, slug, routes }) =>
    routes.map((route) => {
      const { operationId: id, method, path, summary, description = "" } = route;
      const names = Object.values(fieldsOfRoute(route, document)).flatMap((fields) => fields.map(({ name }) => name));
      const fields = [...new Set(names.map((name) => name.split(".").at(-1)!))];
      return { id, resource, slug, method, path, summary, description, fields };
    }),
  );
}
