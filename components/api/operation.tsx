import { Badge } from "@/components/ui/badge";
import { CodeBlock, Prose } from "@/components/ui/code-block";
import type { Tone } from "@/components/ui/styles";
import type { OpenApiDocument, Operation } from "@/lib/http/api/openapi";
import { FieldList } from "./field-list";
import { fieldOf, fieldsOf, type Field } from "./fields";

export interface Route extends Operation {
  method: string;
  path: string;
}

const TONES: Record<string, Tone> = { GET: "info", POST: "good", PATCH: "warn", DELETE: "bad" };

const Method = ({ name }: { name: string }) => <Badge tone={TONES[name]}>{name}</Badge>;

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
  const named = document.components.schemas;
  const jsonFields = (content: NonNullable<Operation["requestBody"]>["content"] | undefined) =>
    fieldsOf(content?.["application/json"]?.schema ?? {}, named);
  const query = route.parameters
    .filter((parameter) => parameter.in === "query")
    .map(({ name, schema, description, required }) => fieldOf(name, { ...schema, description }, required, named));
  const body = jsonFields(route.requestBody?.content);
  const [status, response] = Object.entries(route.responses)[0]!;
  const responseFields = jsonFields(response.content);
  const responseSummary = `Responds ${status}${response.content ? ` with ${Object.keys(response.content).join(" or ")}` : ", with no body"}`;
  return (
    <section id={route.operationId} className="scroll-mt-4 space-y-3 rounded-lg border bg-surface p-4 shadow-card">
      <div className="flex flex-wrap items-center justify-between gap-2">
        <h3 className="text-base font-semibold">
          <a href={`#${route.operationId}`} className="hover:underline">
            {route.summary}
          </a>
        </h3>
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
            <h4 className="border-b pb-1 font-semibold">{title}</h4>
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
