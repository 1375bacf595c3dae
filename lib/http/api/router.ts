import { authenticateKey } from "@/lib/auth/api-key";
import { AppError, invalid } from "@/lib/base/errors";
import type { Hub } from "@/lib/services/context";
import { requireRole } from "@/lib/services/service";
import { toPublicError, errorResponse } from "../errors";
import type { Endpoint } from "./endpoint";
import { ENDPOINTS } from "./endpoints";
import { limitToKey } from "./limited-keys";
import { bodyInput, queryInput } from "./request-input";

const isFixed = (endpoint: Endpoint) => Number(!endpoint.path.includes("{"));

/** Paths without parameters come first, so that "export" in /events/export is not read as an event's id. */
const ROUTES = ENDPOINTS.toSorted((a, b) => isFixed(b) - isFixed(a)).map((endpoint) => ({
  endpoint,
  pattern: new RegExp(`^/api/v1${endpoint.path.replace(/\{(\w+)\}/g, "(?<$1>[\\w-]{1,100})")}/?$`),
}));

async function inputOf(request: Request, url: URL, endpoint: Endpoint, path: Record<string, string>) {
  const hasBody = endpoint.method === "POST" || endpoint.method === "PATCH";
  const query = queryInput(url.searchParams, endpoint.service.input);
  // A query is refused and not ignored, because ignoring `?dryRun=true` would start a real replay.
  const [misplaced] = hasBody ? url.searchParams.keys() : [];
  if (misplaced !== undefined) throw invalid("query", "This route takes its fields in the body, and no query.");
  const given = hasBody ? await bodyInput(request) : query;
  const conflicting = Object.keys(path).find((name) => name in given && given[name] !== path[name]);
  if (conflicting) throw invalid(conflicting, `${conflicting} is set by the path, and cannot be changed.`);
  return { ...given, ...path };
}

async function route(hub: Hub, request: Request): Promise<Response> {
  const context = await authenticateKey(hub, request.headers.get("authorization"));
  const url = new URL(request.url);
  const method = request.method === "HEAD" ? "GET" : request.method;
  const matches = ROUTES.filter(({ pattern }) => pattern.test(url.pathname));
  if (matches.length === 0) throw new AppError("not_found", "No such route. /api/v1/openapi.json lists them.");
  const match = matches.find(({ endpoint }) => endpoint.method === method);
  if (!match) {
    const allow = [...new Set(matches.map(({ endpoint }) => endpoint.method))].join(", ");
    return errorResponse({ status: 405, code: "method_not_allowed", message: `This route takes ${allow}.` }, { allow });
  }
  const { endpoint, pattern } = match;
  requireRole(context, endpoint.service.role);
  const given = await inputOf(request, url, endpoint, { ...pattern.exec(url.pathname)?.groups });
  const input = await limitToKey(context, endpoint, given);
  const result = await endpoint.service({ ...context, signal: request.signal }, input);
  const { response } = endpoint;
  if ("respond" in response) return response.respond(result, request);
  if (response.status === 204) return new Response(null, { status: 204 });
  // Parsing drops every field that the view does not name, so that a row's secrets cannot leak into a response.
  return Response.json(response.view.parse(result), { status: response.status });
}

export async function serveApi(hub: Hub, request: Request): Promise<Response> {
  const response = await route(hub, request).catch((error) => {
    const refusal = toPublicError(error, hub.log);
    // The rest of a refused body may be unread, and the next call on this connection would wait behind it.
    return errorResponse(refusal, refusal.field === "body" ? { connection: "close" } : {});
  });
  response.headers.set("cache-control", "no-store");
  return response;
}
