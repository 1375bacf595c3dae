import { Badge } from "@/components/ui/badge";
import { CodeBlock, Prose } from "@/components/ui/code-block";
import type { Tone } from "@/components/ui/styles";
import type { OpenApiDocument } from "@/lib/http/api/openapi";
import { FieldList } from "./field-list";
import type { Field } from "./fields";
import { fieldsOfRoute, type Route } from "./resources";

const TONES: Record<string, Tone> = { GET: "info", POST: "good", PATCH: "warn", DELETE: "bad" };

export const Method = ({ name }: { name: string }) => <Badge tone={TONES[name]}>{name}</Badge>;

/** Builds an example curl command that has only the required fields. */
function example(server: string, { method, path, requestBody }: Route, body: Field[]): string {
  const required = body.filter(({ name, required }) => required && /^\w+$/.test(name));
  const sample = required.map(({ name, type }) => [name, type.startsWith("list") ? ["…"] : "…"]);
  return [
    `curl ${method === "GET" ? "" : `-X ${method} `}"${server}${path.replace(/\{(\w+)\}/g, (_, name: string) => `$${name.toUpperCase()}`)}"`,
    '-H "Authorization: Bearer $HOOKYARD_API_KEY"',
    ...(requestBody ? [`--json '${JSON.stringify(Object.fromEntries(sample))}'`] : []),
  ].join(" \\\n  ");
}

export function OperationSection({ route, document }: { route: Route; document: OpenApiDocument }) {
  const { query, body, response: responseFields } = fieldsOfRoute(route, document);
  const [status, response] = Object.entries(route.responses)[0]!;
  const responseSummary = `Responds ${status}${response.content ? ` with ${Object.keys(response.content).join(" or ")}` : ", with no body"}`;
  return (
    <section id={route.operationId} className="scroll-mt-4 space-y-3 rounded-lg border bg-surface p-4 shadow-card">
      <div className="flex flex-wrap items-center justify-between gap-2">
        <h2 className="text-base font-semibold">
          <a href={`#${route.operationId}`} className="hover:underline">
            {route.summary}
          </a>
        </h2>
        {route["x-key"] === "full" && <Badge>Needs a full key</Badge>}
      </div>
      <p className="flex items-center gap-2 font-mono text-[13px] wrap-anywhere">
        <Method name={route.method} /> {route.path}
      </p>
      {route.description && (
        <p>
          <Prose>{route.description}</Prose>
        </p>
      )}
      {Object.entries({ Query: query, Body: body })
        .filter(([, fields]) => fields.length > 0)
        .map(([title, fields]) => (
          <div key={title}>
            <h3 className="border-b pb-1 font-semibold">{title}</h3>
            <FieldList fields={fields} input />
          </div>
        ))}
      <CodeBlock code={example(document.servers[0]!.url, route, body)} label={`Example: ${route.summary}`} />
      {responseFields.length > 0 ? (
        <details>
          <summary className="font-medium">{responseSummary}</summary>
          <FieldList fields={responseFields} />
        </details>
      ) : (
        <p className="font-medium">{responseSummary}</p>
      )}
    </section>
  );
}
