import { Validator } from "@seriousme/openapi-schema-validator";
import { describe, expect, it } from "vitest";
import { fieldsOf } from "@/components/api/fields";
import { ENDPOINTS } from "@/lib/http/api/endpoints";
import { openApiDocument } from "@/lib/http/api/openapi";

const document = openApiDocument("https://hooks.example.com");
const operations = Object.values(document.paths).flatMap((methods) => Object.values(methods));
const bodyOf = (operation) => operation.requestBody.content["application/json"].schema;
const responseOf = (operation, status) => operation.responses[status].content["application/json"].schema;

describe("the OpenAPI document", () => {
  it("is valid OpenAPI 3.1, and every reference in it resolves", async () => {
    const validator = new Validator();
    expect(await validator.validate(JSON.parse(JSON.stringify(document)))).toEqual({ valid: true });
    expect(validator.version).toBe("3.1");
    expect(() => validator.resolveRefs()).not.toThrow();
  });

  it("has each endpoint under an id of its own", () => {
    expect(new Set(operations.map(({ operationId }) => operationId)).size).toBe(ENDPOINTS.length);
  });

  it.each(ENDPOINTS)("declares the path parameters of $method $path", ({ method, path }) => {
    const declared = document.paths[path][method.toLowerCase()].parameters.filter((one) => one.in === "path");
    expect(declared.map(({ name }) => `{${name}}`).sort()).toEqual((path.match(/\{\w+\}/g) ?? []).sort());
  });

  it("puts a service's fields in the query of a GET and the body of a POST", () => {
    const list = document.paths["/events"].get;
    expect(list.parameters.find(({ name }) => name === "limit")).toMatchObject({
      in: "query",
      required: false,
      schema: { type: "integer", minimum: 1, maximum: 200, default: 50 },
    });
    const send = bodyOf(document.paths["/events/{id}/send"].post);
    expect([Object.keys(send.properties), send.required]).toEqual([["destinationId"], ["destinationId"]]);
    expect(document.paths["/deliveries/{id}/resend"].post.requestBody).toBeUndefined();
  });

  it("gives the reference page the fields inside lists and named schemas", () => {
    const fields = fieldsOf(responseOf(document.paths["/deliveries/{id}"].get, 200), document.components.schemas);
    const types = Object.fromEntries(fields.map(({ name, type }) => [name, type]));
    expect(types).toMatchObject({
      nextAttemptAt: "time or null",
      attempts: "list of object",
      "attempts[].statusCode": "integer or null",
      "waiting.reason": "string",
    });
  });
});
