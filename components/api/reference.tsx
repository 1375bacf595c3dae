import { Card } from "@/components/ui/card";
import { Detail, Details } from "@/components/ui/details";
import { ERRORS, type OpenApiDocument } from "@/lib/http/api/openapi";
import { OperationSection, type Route } from "./operation";
import { Prose } from "@/components/ui/code-block";

const anchor = (tag: string) => tag.toLowerCase().replaceAll(" ", "-");

function Conventions({ server }: { server: string }) {
  const rows = {
    Address: `\`${server}\``,
    Key: "`Authorization: Bearer <key>`. An admin makes keys in the team's settings. A key is read-only or full, and gives access to one team.",
    Fields:
      "JSON in camelCase, and times in ISO 8601. A field that is unknown or out of range is refused, never ignored.",
    Lists: '`{"data": [], "nextCursor"}`, newest first. Pass `nextCursor` as `cursor` until it is null.',
    Errors: '`{"error": {"code", "message", "field"}}`, with one of these statuses:',
    ...Object.fromEntries(Object.entries(ERRORS).map(([status, meaning]) => [`Status ${status}`, meaning])),
  };
  return (
    <Card id="conventions" title="Conventions">
      <Details>
        {Object.entries(rows).map(([label, text]) => (
          <Detail key={label} label={label}>
            <Prose>{text}</Prose>
          </Detail>
        ))}
      </Details>
    </Card>
  );
}

export function Reference({ document }: { document: OpenApiDocument }) {
  const routes = Object.entries(document.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]): Route => ({ ...operation, path, method: method.toUpperCase() })),
  );
  const groups = document.tags.map(({ name }) => ({ name, routes: routes.filter(({ tags }) => tags.includes(name)) }));
  return (
    <div className="grid items-start gap-6 lg:grid-cols-[15rem_minmax(0,1fr)]">
      <nav
        aria-label="Resources"
        className="flex flex-wrap gap-x-4 gap-y-2 lg:sticky lg:top-4 lg:max-h-[calc(100dvh-2rem)] lg:flex-col lg:flex-nowrap lg:overflow-y-auto lg:p-1"
      >
        {groups.map(({ name, routes }) => (
          <div key={name}>
            <a href={`#${anchor(name)}`} className="block py-0.5 font-semibold hover:underline">
              {name}
            </a>
            {routes.map(({ operationId, summary }) => (
              <a
                key={operationId}
                href={`#${operationId}`}
                className="block py-0.5 text-[13px] text-muted hover:text-ink max-lg:hidden"
              >
                {summary}
              </a>
            ))}
          </div>
        ))}
      </nav>
      <div className="min-w-0 space-y-8">
        <Conventions server={document.servers[0]!.url} />
        {groups.map(({ name, routes }) => (
          <section key={name} id={anchor(name)} className="scroll-mt-4 space-y-3">
            <h2 className="text-lg font-semibold tracking-tight">{name}</h2>
            {routes.map((route) => (
              <OperationSection key={route.operationId} route={route} document={document} />
            ))}
          </section>
        ))}
      </div>
    </div>
  );
}
