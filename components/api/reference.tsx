import { Card } from "@/components/ui/card";
import { Prose } from "@/components/ui/code-block";
import { Detail, Details } from "@/components/ui/details";
import { ERRORS } from "@/lib/http/api/openapi";
import { Method } from "./operation";
import type { Route } from "./resources";

export function Conventions({ server }: { server: string }) {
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

/** Lists the routes of one page, each with a link to its section. */
export function RouteList({ routes }: { routes: Route[] }) {
  return (
    <Card flush>
      <ul aria-label="Routes" className="divide-y">
        {routes.map(({ operationId, method, path, summary }) => (
          <li key={operationId}>
            <a
              href={`#${operationId}`}
              className="grid grid-cols-[4rem_minmax(0,1fr)] items-center gap-x-3 px-4 py-1.5 -outline-offset-2 hover:bg-sunken sm:grid-cols-[4rem_minmax(0,1fr)_minmax(0,1fr)]"
            >
              <span>
                <Method name={method} />
              </span>
              <span className="font-mono text-[13px] wrap-anywhere">{path}</span>
              <span className="text-muted max-sm:col-start-2">{summary}</span>
            </a>
          </li>
        ))}
      </ul>
    </Card>
  );
}
