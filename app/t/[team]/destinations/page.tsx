import { Plus, Send } from "lucide-react";
import { DestinationTable } from "@/components/destinations/destination-table";
import { ListFilters, listHref, NoMatch, NumberedPages, readListQuery } from "@/components/overview/list-controls";
import { LinkButton } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { EmptyState } from "@/components/ui/empty-state";
import { PageHeader } from "@/components/ui/page-header";
import { requireTeam } from "@/lib/auth/session";
import { hasRole } from "@/lib/domain/enums";
import { load, type TeamPageProps } from "@/lib/http/page";
import { listDestinationHealth } from "@/lib/services/overview/lists";
import type { DestinationHealth } from "@/lib/services/overview/view";

export const metadata = { title: "Destinations" };

export default async function DestinationsPage({ params, searchParams }: TeamPageProps) {
  const context = await requireTeam((await params).team);
  const base = `/t/${context.teamId}`;
  const query = readListQuery<DestinationHealth>(await searchParams);
  const list = { path: `${base}/destinations`, query };
  const found = await load(listDestinationHealth(context, query));
  const hasAny = found.byHealth.length > 0 || Boolean(query.search);
  const add = hasRole(context.role, "member") && (
    <LinkButton href={`${base}/destinations/new`} variant="primary">
      <Plus aria-hidden /> Add a destination
    </LinkButton>
  );
  return (
    <>
      <PageHeader title="Destinations" actions={hasAny && add} />
      {hasAny && <ListFilters {...list} label="Name, type or address" byHealth={found.byHealth} />}
      <Card flush>
        {found.data.length > 0 && <DestinationTable base={base} list={list} destinations={found.data} />}
        {found.data.length === 0 && hasAny && <NoMatch path={list.path} />}
        {!hasAny && (
          <EmptyState icon={Send} title="No destinations yet" action={add}>
            A destination is where events go: your own HTTP endpoint, a chat channel, a pager or a mailbox.{" "}
            {!add && "Ask a member of the team to add one."}
          </EmptyState>
        )}
        <NumberedPages label="destinations" list={found} hrefOfPage={(page) => listHref(list, { page })} />
      </Card>
    </>
  );
}
