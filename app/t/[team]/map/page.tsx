import { Waypoints } from "lucide-react";
import { listHref, ListSearch, NoMatch, NumberedPages, readListQuery } from "@/components/overview/list-controls";
import { TrafficMap } from "@/components/overview/traffic-map";
import { LinkButton } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { EmptyState } from "@/components/ui/empty-state";
import { PageHeader } from "@/components/ui/page-header";
import { requireTeam } from "@/lib/auth/session";
import { load, type TeamPageProps } from "@/lib/http/page";
import { getMap } from "@/lib/services/overview/map";

export const metadata = { title: "Map" };

export default async function MapPage({ params, searchParams }: TeamPageProps) {
  const context = await requireTeam((await params).team);
  const base = `/t/${context.teamId}`;
  const { search, page } = readListQuery(await searchParams);
  const list = { path: `${base}/map`, query: { search, page } };
  const map = await load(getMap(context, list.query));
  const isEmpty = map.total === 0 && !search;
  return (
    <>
      <PageHeader
        title="Map"
        description="Where events go, with the traffic of the last 24 hours. Routes with a problem come first, and then the busiest."
      />
      {!isEmpty && <ListSearch {...list} label="Connection or destination" />}
      <Card flush>
        {map.data.length > 0 && <TrafficMap base={base} paths={map.data} />}
        {map.data.length === 0 && !isEmpty && <NoMatch path={list.path} />}
        {isEmpty && (
          <EmptyState
            icon={Waypoints}
            title="Nothing to draw yet"
            action={<LinkButton href={`${base}/connections`}>Open connections</LinkButton>}
          >
            Add a connection and a destination, and this page shows how events flow between them.
          </EmptyState>
        )}
        <NumberedPages label="the map" list={map} hrefOfPage={(to) => listHref(list, { page: to })} />
      </Card>
    </>
  );
}
