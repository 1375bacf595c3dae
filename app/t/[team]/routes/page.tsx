import { Plus, Route } from "lucide-react";
import { replay } from "@/app/t/[team]/replays/actions";
import { PastEventsOffer } from "@/components/replays/past-events-offer";
import { RouteTable } from "@/components/routes/route-table";
import { LinkButton } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { EmptyState } from "@/components/ui/empty-state";
import { PageHeader } from "@/components/ui/page-header";
import { Pager } from "@/components/ui/pager";
import { requireTeam } from "@/lib/auth/session";
import { hasRole } from "@/lib/domain/enums";
import { load, queryValue, type TeamPageProps } from "@/lib/http/page";
import { getCreatedTogether, listRoutes } from "@/lib/services/routes/read";

export const metadata = { title: "Routes" };

export default async function RoutesPage({ params, searchParams }: TeamPageProps) {
  const context = await requireTeam((await params).team);
  const base = `/t/${context.teamId}`;
  const query = await searchParams;
  const { data, nextCursor } = await load(listRoutes(context, { cursor: queryValue(query, "cursor") }));
  const isMember = hasRole(context.role, "member");
  const createdId = queryValue(query, "created");
  const created = isMember && createdId ? await load(getCreatedTogether(context, { id: createdId })) : undefined;
  const add = isMember && (
    <LinkButton href={`${base}/routes/new`} variant="primary">
      <Plus aria-hidden /> Add a route
    </LinkButton>
  );
  return (
    <>
      <PageHeader title="Routes" actions={data.length > 0 && add} />
      {created && (
        <PastEventsOffer key={createdId} base={base} replay={replay.bind(null, context.teamId)} {...created} />
      )}
      <Card flush>
        {data.length > 0 ? (
          <RouteTable base={base} routes={data} />
        ) : (
          <EmptyState icon={Route} title="No routes yet" action={add}>
            A route sends a connection's events to a destination: all of them or some, unchanged or transformed.{" "}
            {!add && "Ask a member of the team to add one."}
          </EmptyState>
        )}
        <Pager nextCursor={nextCursor} />
      </Card>
    </>
  );
}
