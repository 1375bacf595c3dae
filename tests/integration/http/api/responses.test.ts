import { describe, expect, it } from "vitest";
import { z } from "zod";
import { ENDPOINTS } from "@/lib/http/api/endpoints";
import type { Operation } from "@/lib/http/api/openapi";
import { request, useHub } from "@/tests/support/hub";
import { inlined, nameOf, operationOf, exampleTeam } from "./example-calls";

const t = useHub();

/**
 * Forbids undocumented fields. The document allows them so that responses can grow later, but today's must have none.
 */
const closed = (schema) =>
  JSON.parse(JSON.stringify(inlined(schema)), (_, value) =>
    value?.type === "object" && value.properties ? { additionalProperties: false, ...value } : value,
  );

function expectAsDocumented({ text, headers }, { content }: Operation["responses"][string]) {
  if (!content) return expect(text).toBe("");
  const [type] = headers["content-type"].split(";");
  expect(Object.keys(content)).toContain(type);
  if (type !== "application/json") return expect(text).not.toBe("");
  expect(z.fromJSONSchema(closed(content[type].schema)).safeParse(JSON.parse(text)).error?.issues).toBeUndefined();
}

/** Only an email destination that waits for its confirmation can do this, and these hubs send no mail. */
const REFUSED = { "POST /destinations/{id}/send-confirmation": 409 };

describe("as the OpenAPI document says", () => {
  it.for(ENDPOINTS.map((endpoint) => [nameOf(endpoint), endpoint] as const))(
    "responds to %s",
    async ([name, endpoint]) => {
      const { api, validRequest } = await exampleTeam(t);
      const { responses } = operationOf(endpoint);
      const { path, body } = await validRequest(endpoint);

      const anonymous = await request(`${t.url}/api/v1${path}`, { method: endpoint.method });
      expect(anonymous.status).toBe(401);
      expectAsDocumented(anonymous, responses[401]);

      const response = await api.raw(endpoint.method, path, body);
      expect(response.status, response.text).toBe(REFUSED[name] ?? Number(Object.keys(responses)[0]));
      expectAsDocumented(response, responses[response.status] ?? responses.default);
    },
  );
});
