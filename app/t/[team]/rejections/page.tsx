import { ShieldCheck } from "lucide-react";
import { SectionTabs } from "@/components/connections/section-tabs";
import { AffectedConnections, type AffectedConnection } from "@/components/rejections/affected-connections";
import { RecoverButton } from "@/components/rejections/recover-button";
import { RejectionList } from "@/components/rejections/rejection-list";
import { ActionButton } from "@/components/ui/action-button";
import { LinkButton } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { EmptyState } from "@/components/ui/empty-state";
import { plural } from "@/components/ui/format";
import { PageHeader } from "@/components/ui/page-header";
import { Pager } from "@/components/ui/pager";
import { requireTeam } from "@/lib/auth/session";
import { hasRole } from "@/lib/domain/enums";
import { load, queryValue, type TeamPageProps } from "@/lib/http/page";
import { getConnection } from "@/lib/services/connections/read";
import { countRejectionsByConnection, listRejections } from "@/lib/services/rejections/read";
import { recover, removeAll } from "./actions";

export const metadata = { title: "Rejections" };

function RejectionActions({
  teamId,
  connection: { id, rejectionCount },
}: {
  teamId: string;
  connection: AffectedConnection;
}) {
  const confirm = {
    title: `Delete ${plural(rejectionCount, "rejection")}?`,
    body: "They can never be recovered afterwards. Held requests are not deleted.",
    label: "Delete",
  };
  return (
    <>
      <ActionButton
        variant="danger"
        action={removeAll.bind(null, teamId, { id })}
        confirm={confirm}
        done="The rejections are deleted."
      >
        Delete all
      </ActionButton>
      <RecoverButton variant="primary" action={recover.bind(null, teamId, { id })}>
        Verify again and recover
      </RecoverButton>
    </>
  );
}

export default async function RejectionsPage({ params, searchParams }: TeamPageProps) {
  const context = await requireTeam((await params).team);
  const { teamId } = context;
  const query = await searchParams;
  const connectionId = queryValue(query, "connectionId");
  const [{ data, nextCursor }, connection, affected] = await Promise.all([
    load(listRejections(context, { connectionId, cursor: queryValue(query, "cursor") })),
    connectionId ? load(getConnection(context, { id: connectionId })) : undefined,
    connectionId ? [] : countRejectionsByConnection(context, {}),
  ]);
  const connections = { label: "Connections", href: `/t/${teamId}/connections` };
  const mayAct = hasRole(context.role, "member");
  return (
    <>
      {connection ? (
        <PageHeader
          title="Rejections"
          breadcrumbs={[connections, { label: connection.name, href: `${connections.href}/${connection.id}` }]}
          description="Requests that failed verification. Fix the cause, then recover them: they are verified again, and those that pass become events."
          actions={
            mayAct && connection.rejectionCount > 0 && <RejectionActions teamId={teamId} connection={connection} />
          }
        />
      ) : (
        <>
          <PageHeader title="Rejections" />
          <SectionTabs teamId={teamId} />
        </>
      )}
      {affected.length > 0 && (
        <AffectedConnections
          connections={affected}
          actionsFor={mayAct ? (each) => <RejectionActions teamId={teamId} connection={each} /> : undefined}
        />
      )}
      <Card flush>
        {data.length > 0 ? (
          <RejectionList teamId={teamId} rejections={data} />
        ) : (
          <EmptyState
            icon={ShieldCheck}
            title="No rejections"
            action={
              <LinkButton href={`/t/${teamId}/events${connection ? `?connectionId=${connection.id}` : ""}`}>
                View events
              </LinkButton>
            }
          >
            A request that fails verification is kept here with its likely cause, so that it can be recovered.
          </EmptyState>
        )}
        <Pager nextCursor={nextCursor} />
      </Card>
    </>
  );
}
