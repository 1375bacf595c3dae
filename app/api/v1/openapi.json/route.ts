import { readSettings } from "@/lib/base/settings";
import { openApiDocument } from "@/lib/http/api/openapi";

export const dynamic = "force-dynamic";

/**
 * Serves the OpenAPI document, which needs no API key and no database. CORS allows any origin, so that a hosted viewer
 * or client generator can read it.
 */
export function GET(): Response {
  const document = openApiDocument(readSettings(process.env).APP_URL);
  return Response.json(document, { headers: { "access-control-allow-origin": "*" } });
}
