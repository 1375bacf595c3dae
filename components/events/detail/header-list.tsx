import type { HeaderMap } from "@/lib/base/payload";

/** `hidden` names the headers whose values were never stored. */
export function HeaderList({ headers, hidden = [] }: { headers: HeaderMap; hidden?: string[] }) {
  const rows: [string, string | null][] = [
    ...Object.entries(headers),
    ...hidden.map((name): [string, null] => [name, null]),
  ];
  if (rows.length === 0) return <p className="text-muted">No headers.</p>;
  return (
    <dl className="space-y-0.5 font-mono text-xs/5">
      {rows.map(([name, value]) => (
        <div key={name} className="pl-4 -indent-4 wrap-anywhere">
          <dt className="inline text-muted">{name}: </dt>
          <dd className="inline">{value ?? <span className="text-muted">•••••• (a credential, not shown)</span>}</dd>
        </div>
      ))}
    </dl>
  );
}
