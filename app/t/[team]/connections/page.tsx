import { Plug, Plus } from "lucide-react";
import { ConnectionTable } from "@/components/connections/connection-table";
import { isRejecting } from "@/components/connections/health";
import { SectionTabs } from "@/components/connections/section-tabs";
import { LinkButton } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { EmptyState } from "@/components/ui/empty-state";
import { plural } from "@/components/ui/format";
import { Notice } from "@/components/ui/notice";
import { PageHeader } from "@/components/ui/page-header";
import { Pager } from "@/components/ui/pager";
import { requireTeam } from "@/lib/auth/session";
import { hasRole } from "@/lib/domain/enums";
import { load, queryValue, type TeamPageProps } from "@/lib/http/page";
import { findProvider } from "@/lib/providers";
import { listConnections } from "@/lib/services/connections/read";

export const metadata = { title: "Connections" };

export default async function ConnectionsPage({ params, searchParams }: TeamPageProps) {
  const context = await requireTeam((await params).team);
  const { teamId } = context;
  const cursor = queryValue(await searchParams, "cursor");
  const { data, nextCursor } = await load(listConnections(context, { cursor }));
  const connections = data.map((each) => ({
    ...each,
    providerName: findProvider(each.provider)?.name ?? each.provider,
  }));
  const rejecting = data.filter(isRejecting);
  const add = hasRole(context.role, "member") && (
    <LinkButton href={`/t/${teamId}/connections/new`} variant="primary">
      <Plus aria-hidden /> Add a connection
    </LinkButton>
  );
  return (
    <>
      <PageHeader title="Connections" actions={data.length > 0 && add} />
      <SectionTabs teamId={teamId} />
      {rejecting.length > 0 && (
        <Notice
          tone="bad"
          title={`${rejecting.length > 1 ? `${plural(rejecting.length, "connection")} are` : `${rejecting[0]!.name} is`} rejecting requests`}
          action={<LinkButton href={`/t/${teamId}/rejections`}>See why</LinkButton>}
        >
          Rejected requests are not forwarded, and some vendors stop sending after a few.
        </Notice>
      )}
      <Card flush>
        {data.length > 0 ? (
          <ConnectionTable teamId={teamId} connections={connections} />
        ) : (
          <EmptyState icon={Plug} title="No connections yet" action={add}>
            A connection is a URL for one vendor to send its webhooks to.{" "}
            {add ? "Pick a provider to get one." : "Ask a member of the team to add one."}
          </EmptyState>
        )}
        <Pager nextCursor={nextCursor} />
      </Card>
    </>
  );
}
