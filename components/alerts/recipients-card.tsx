"use client";

import Link from "next/link";
import { ActionButton } from "@/components/ui/action-button";
import { Badge, StatusBadge } from "@/components/ui/badge";
import { LinkButton } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import type { ActionResult } from "@/lib/http/action";
import type { Recipients } from "@/lib/services/alerts/recipients";

interface Props {
  teamId: string;
  recipients: Recipients;
  /** Undefined when the user is a viewer. */
  choose?(input: { id: string; receivesAlerts: boolean }): Promise<ActionResult>;
}

export function RecipientsCard({ teamId, recipients: { data, more }, choose }: Props) {
  const path = `/t/${teamId}/destinations`;
  const add = (
    <LinkButton size="sm" href={`${path}/new`}>
      Add a destination
    </LinkButton>
  );
  return (
    <Card flush title="Where alerts go" actions={choose && add}>
      {data.length === 0 ? (
        <p className="px-4 py-3 text-muted">Add a chat channel, a pager, a mailbox or your own endpoint.</p>
      ) : (
        <ul aria-label="Where alerts go" className="divide-y">
          {data.map(({ id, name, status, receivesAlerts }) => (
            <li key={id} className="flex min-h-11 items-center gap-2 px-4 py-2">
              <Link href={`${path}/${id}`} prefetch={false} className="mr-auto truncate font-medium hover:underline">
                {name}
              </Link>
              {receivesAlerts &&
                (status === "active" ? <Badge tone="good">Gets alerts</Badge> : <StatusBadge status={status} />)}
              {choose && (
                <ActionButton
                  size="sm"
                  action={() => choose({ id, receivesAlerts: !receivesAlerts })}
                  aria-label={`${receivesAlerts ? "Stop" : "Send"} alerts to ${name}`}
                >
                  {receivesAlerts ? "Stop" : "Send alerts"}
                </ActionButton>
              )}
            </li>
          ))}
        </ul>
      )}
      {more && (
        <p className="border-t px-4 py-2 text-xs text-muted">
          Not all destinations are listed. To send alerts to another one, edit that destination.
        </p>
      )}
    </Card>
  );
}
