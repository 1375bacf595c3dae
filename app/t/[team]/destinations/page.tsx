import { Plus, Send } from "lucide-react";
import { DestinationTable } from "@/components/destinations/destination-table";
import { LinkButton } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { EmptyState } from "@/components/ui/empty-state";
import { PageHeader } from "@/components/ui/page-header";
import { Pager } from "@/components/ui/pager";
import { requireTeam } from "@/lib/auth/session";
import { hasRole } from "@/lib/domain/enums";
import { load, queryValue, type TeamPageProps } from "@/lib/http/page";
import { countWaiting } from "@/lib/services/destinations/backlog";
import { listDestinations } from "@/lib/services/destinations/read";

export const metadata = { title: "Destinations" };

export default async function DestinationsPage({ params, searchParams }: TeamPageProps) {
  const context = await requireTeam((await params).team);
  const base = `/t/${context.teamId}`;
  const { data, nextCursor } = await load(
    listDestinations(context, { cursor: queryValue(await searchParams, "cursor") }),
  );
  const waiting = await countWaiting(context, { ids: data.map(({ id }) => id) });
  const add = hasRole(context.role, "member") && (
    <LinkButton href={`${base}/destinations/new`} variant="primary">
      <Plus aria-hidden /> Add a destination
    </LinkButton>
  );
  return (
    <>
      <PageHeader title="Destinations" actions={data.length > 0 && add} />
      <Card flush>
        {data.length > 0 ? (
          <DestinationTable base={base} destinations={data} waiting={waiting} />
        ) : (
          <EmptyState icon={Send} title="No destinations yet" action={add}>
            A destination is where events go: your own HTTP endpoint, a chat channel, a pager or a mailbox.{" "}
            {!add && "Ask a member of the team to add one."}
          </EmptyState>
        )}
        <Pager nextCursor={nextCursor} />
      </Card>
    </>
  );
}
