import Link from "next/link";
import type { ReactNode } from "react";
import { Card } from "@/components/ui/card";
import { plural } from "@/components/ui/format";
import type { ConnectionView } from "@/lib/services/connections/view";

export type AffectedConnection = Pick<ConnectionView, "id" | "name" | "rejectionCount">;

interface Props {
  connections: AffectedConnection[];
  /** Undefined when the user is a viewer. */
  actionsFor?(connection: AffectedConnection): ReactNode;
}

export function AffectedConnections({ connections, actionsFor }: Props) {
  return (
    <Card flush>
      <ul aria-label="By connection" className="divide-y">
        {connections.map((connection) => (
          <li key={connection.id} className="flex flex-wrap items-center gap-x-3 gap-y-2 px-4 py-2">
            <Link href={`?connectionId=${connection.id}`} prefetch={false} className="link max-w-64 truncate">
              {connection.name}
            </Link>
            <span className="mr-auto text-muted">{plural(connection.rejectionCount, "rejection")}</span>
            {actionsFor && <span className="flex gap-2">{actionsFor(connection)}</span>}
          </li>
        ))}
      </ul>
    </Card>
  );
}
