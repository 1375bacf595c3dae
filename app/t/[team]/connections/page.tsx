import { Plug, Plus } from "lucide-react";
import { ConnectionTable } from "@/components/connections/connection-table";
import { SectionTabs } from "@/components/connections/section-tabs";
import { ListFilters, listHref, NoMatch, NumberedPages, readListQuery } from "@/components/overview/list-controls";
import { LinkButton } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { EmptyState } from "@/components/ui/empty-state";
import { PageHeader } from "@/components/ui/page-header";
import { requireTeam } from "@/lib/auth/session";
import { hasRole } from "@/lib/domain/enums";
import { load, type TeamPageProps } from "@/lib/http/page";
import { listConnectionHealth } from "@/lib/services/overview/lists";
import type { ConnectionHealth } from "@/lib/services/overview/view";

export const metadata = { title: "Connections" };

export default async function ConnectionsPage({ params, searchParams }: TeamPageProps) {
  const context = await requireTeam((await params).team);
  const { teamId } = context;
  const query = readListQuery<ConnectionHealth>(await searchParams);
  const list = { path: `/t/${teamId}/connections`, query };
  const found = await load(listConnectionHealth(context, query));
  const hasAny = found.byHealth.length > 0 || Boolean(query.search);
  const add = hasRole(context.role, "member") && (
    <LinkButton href={`/t/${teamId}/connections/new`} variant="primary">
      <Plus aria-hidden /> Add a connection
    </LinkButton>
  );
  return (
    <>
      <PageHeader title="Connections" actions={hasAny && add} />
      <SectionTabs teamId={teamId} />
      {hasAny && <ListFilters {...list} label="Name or provider" byHealth={found.byHealth} />}
      <Card flush>
        {found.data.length > 0 && <ConnectionTable teamId={teamId} list={list} connections={found.data} />}
        {found.data.length === 0 && hasAny && <NoMatch path={list.path} />}
        {!hasAny && (
          <EmptyState icon={Plug} title="No connections yet" action={add}>
            A connection is a URL for one vendor to send its webhooks to.{" "}
            {add ? "Pick a provider to get one." : "Ask a member of the team to add one."}
          </EmptyState>
        )}
        <NumberedPages label="connections" list={found} hrefOfPage={(page) => listHref(list, { page })} />
      </Card>
    </>
  );
}
