import { describe, expect, it } from "vitest";
import { z } from "zod";
import { ENDPOINTS } from "@/lib/http/api/endpoints";
import type { Operation } from "@/lib/http/api/openapi";
import { request, useHub } from "@/tests/support/hub";
import { inlined, nameOf, operationOf, specimens } from "./example-calls";

const t = useHub();

/** The document lets an answer gain fields later. Today's answers must have none that it leaves out. */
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
  it.for(ENDPOINTS.map((endpoint) => [nameOf(endpoint), endpoint] as const))("answers %s", async ([name, endpoint]) => {
    const { api, soundRequest } = await specimens(t);
    const { responses } = operationOf(endpoint);
    const { path, body } = await soundRequest(endpoint);

    const anonymous = await request(`${t.url}/api/v1${path}`, { method: endpoint.method });
    expect(anonymous.status).toBe(401);
    expectAsDocumented(anonymous, responses[401]);

    const answer = await api.raw(endpoint.method, path, body);
    expect(answer.status, answer.text).toBe(REFUSED[name] ?? Number(Object.keys(responses)[0]));
    expectAsDocumented(answer, responses[answer.status] ?? responses.default);
  });
});
