import { beforeAll, describe, expect, it } from "vitest";
import { ENDPOINTS } from "@/lib/http/api/endpoints";
import type { Schema } from "@/lib/http/api/openapi-schemas";
import { request, useHub } from "@/tests/support/hub";
import { badValues, choicesOf, NOT_AN_OBJECT, type BadValue } from "./bad-values";
import { inlined, nameOf, operationOf, exampleTeam } from "./example-calls";

const t = useHub();

/** Node refuses a request line of 16 KiB before the API sees it. */
const LONGEST = { query: 10_000, body: 200_000 };

/** Bad values for a field, and for each field and item inside it. */
function badValuesWithin(name: string, schema: Schema, depth = 0): BadValue[] {
  const inner = choicesOf(schema).flatMap(({ items, properties = {} }) => [
    ...(items ? [{ key: "0", schema: items, wrap: (json) => `[${json}]` }] : []),
    ...Object.entries(properties).map(([key, schema]) => ({ key, schema, wrap: (json) => `{"${key}":${json}}` })),
  ]);
  const within = ({ key, schema, wrap }) =>
    badValuesWithin(key, schema, depth + 1).map(({ kind, json }) => ({
      kind: `${key}: ${kind}`,
      json: wrap(json),
      refused: false,
    }));
  return [...badValues(name, schema, LONGEST.body), ...(depth < 2 ? inner.flatMap(within) : [])];
}

/**
 * Returns bad values for a query parameter. A query holds only text, so a value of the wrong JSON type may be a valid
 * string there.
 */
function inQuery(name: string, schema: Schema) {
  return badValues(name, schema, LONGEST.query).flatMap(({ kind, json, refused }) => {
    const value = JSON.parse(json);
    const text = typeof value === "string" ? value : json;
    if (!text.isWellFormed()) return [];
    const mayBeText = typeof value !== "string" && ["string", "array"].includes(schema.type as string);
    return { kind, text, refused: refused && !mayBeText && !(kind === "a string" && schema.type === "array") };
  });
}

describe("bad input", () => {
  let team: Awaited<ReturnType<typeof exampleTeam>>;
  beforeAll(async () => void (team = await exampleTeam(t)));

  it.for(ENDPOINTS.map((endpoint) => [nameOf(endpoint), endpoint] as const))(
    "to %s never causes a 5xx, and a 400 names its field",
    async ([, endpoint]) => {
      const { parameters, requestBody } = operationOf(endpoint);
      // Unusual input may be accepted, so an endpoint that takes a body gets its own team and cannot affect the others'
      // tests.
      const { api, validRequest } = requestBody ? await exampleTeam(t) : team;
      const { path, body } = await validRequest(endpoint);
      const wrong: string[] = [];
      async function send(what: string, route: string, sent: unknown, refusedField?: string) {
        const { status, text, json } = await request(`${t.url}/api/v1${route}`, {
          method: endpoint.method,
          headers: { authorization: `Bearer ${api.apiKey}` },
          body: Buffer.isBuffer(sent) ? sent : JSON.stringify(sent),
        });
        const field = status === 400 ? json.error.field : undefined;
        const asExpected = refusedField ? field?.startsWith(refusedField) : status !== 400 || field;
        if (status >= 500 || !asExpected) wrong.push(`${what}: ${status} ${text.slice(0, 200)}`);
        return status;
      }

      // A required parameter keeps its valid value, unless it is the one that is being tried.
      const [route, query] = path.split("?");
      function withQuery(name: string, text: string) {
        const others = new URLSearchParams(query);
        others.delete(name);
        return `${route}?${[String(others), text].filter(Boolean).join("&")}`;
      }

      await send("an unknown parameter", withQuery("nonsense", "nonsense=1"), body, body ? "query" : "nonsense");
      for (const { name, schema } of parameters.filter((one) => one.in === "query")) {
        await send(`${name} twice`, withQuery(name, `${name}=1&${name}=1`), body, name);
        await send(`${name} as broken escapes`, withQuery(name, `${name}=%ff%`), body);
        for (const { kind, text, refused } of inQuery(name, inlined(schema))) {
          await send(`${name}: ${kind}`, withQuery(name, `${name}=${encodeURIComponent(text)}`), body, refused && name);
        }
      }

      for (const id of endpoint.path.includes("{") ? ["x", "%00", "%ff", "__proto__", "a".repeat(5000)] : []) {
        expect(await send(`the id ${id.slice(0, 9)}`, endpoint.path.replace(/\{\w+\}/g, id), body)).toBe(404);
      }

      if (body) {
        for (const text of NOT_AN_OBJECT) await send(`the body ${text.slice(0, 9)}`, path, Buffer.from(text), "body");
        await send("an unknown field", path, { ...body, nonsense: 1 }, "nonsense");
      }
      const { properties = {}, required = [] } = inlined(requestBody?.content["application/json"].schema ?? {});
      for (const name of required) await send(`no ${name}`, path, { ...body, [name]: undefined }, name);
      for (const [name, schema] of Object.entries(properties)) {
        for (const { kind, json, refused } of badValuesWithin(name, schema as Schema)) {
          const text = JSON.stringify({ ...body, [name]: "\0" }).replace('"\\u0000"', () => json);
          await send(`${name}: ${kind}`, path, Buffer.from(text), refused && name);
        }
      }
      expect(wrong).toEqual([]);
    },
  );
});
