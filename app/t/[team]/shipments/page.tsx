import { Package, SearchX } from "lucide-react";
import { withQuery } from "@/components/events/filter";
import { ExportMenu } from "@/components/events/list/export-menu";
import { shipmentCount, ShipmentSearch, StatusFilter } from "@/components/shipments/filters";
import { QUERY_NAMES, type ShipmentQuery } from "@/components/shipments/query";
import { ShipmentTable } from "@/components/shipments/table";
import { LinkButton } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { EmptyState } from "@/components/ui/empty-state";
import { Notice } from "@/components/ui/notice";
import { PageHeader } from "@/components/ui/page-header";
import { Pager } from "@/components/ui/pager";
import { requireTeam } from "@/lib/auth/session";
import { hasRole } from "@/lib/domain/enums";
import { MIN_ENDING } from "@/lib/domain/shipment-references";
import { SILENT_AFTER_DAYS } from "@/lib/domain/shipment-silence";
import type { ShipmentStatus } from "@/lib/domain/shipments";
import { loadOrExplain, queryValue, type TeamPageProps } from "@/lib/http/page";
import { providerName } from "@/lib/providers";
import { countShipments, listCarriers } from "@/lib/services/shipments/count";
import { listShipments } from "@/lib/services/shipments/list";
import { handle } from "./actions";

export const metadata = { title: "Shipments" };

const LEADING = [
  { view: "unhandled", title: "Exceptions to handle", query: { handled: "false" }, filter: { handled: false } },
  {
    view: "silent",
    title: `Silent for over ${SILENT_AFTER_DAYS} days`,
    query: { silent: "true" },
    filter: { silent: true },
  },
] as const;

function NoShipments({ teamId, reference, filtered }: { teamId: string; reference?: string; filtered: boolean }) {
  if (reference) {
    const href = `/t/${teamId}/events?${new URLSearchParams({ q: reference })}`;
    return (
      <EmptyState
        icon={SearchX}
        title="No shipment found"
        action={<LinkButton href={href}>Search all events</LinkButton>}
      >
        Give a tracking or order number, or its last {MIN_ENDING} or more characters, and check the other filters.
      </EmptyState>
    );
  }
  if (filtered) {
    const all = <LinkButton href={`/t/${teamId}/shipments`}>Show all shipments</LinkButton>;
    return <EmptyState icon={Package} title="No shipments here" action={all} />;
  }
  const connect = <LinkButton href={`/t/${teamId}/connections`}>Go to connections</LinkButton>;
  return (
    <EmptyState icon={Package} title="No shipments yet" action={connect}>
      Connect a carrier or a tracking service, and each parcel that it reports on appears here. Test events, and those
      of a vendor&apos;s test mode, are not included.
    </EmptyState>
  );
}

export default async function ShipmentsPage({ params, searchParams }: TeamPageProps) {
  const context = await requireTeam((await params).team);
  const { teamId } = context;
  const given = await searchParams;
  const path = `/t/${teamId}/shipments`;
  const query: ShipmentQuery = Object.fromEntries(
    QUERY_NAMES.map((name) => [name, queryValue(given, name)?.trim() || undefined]),
  );
  const filter = {
    ...query,
    status: query.status as ShipmentStatus | undefined,
    silent: query.silent === "true",
    handled: query.handled === undefined ? undefined : query.handled === "true",
    cursor: queryValue(given, "cursor"),
  };
  const filtered = Boolean(filter.cursor) || Object.values(query).some(Boolean);
  const leadingViews = filtered ? [] : LEADING;
  const [counts, carriers, { value: page, problem }, leading] = await Promise.all([
    countShipments(context, {}),
    listCarriers(context, {}),
    loadOrExplain(listShipments(context, filter)),
    Promise.all(
      leadingViews.map(async (each) => ({ ...each, ...(await listShipments(context, { ...each.filter, limit: 5 })) })),
    ),
  ]);
  const shared = {
    teamId,
    providerName,
    handle: hasRole(context.role, "member") ? handle.bind(null, teamId) : undefined,
  };
  const any = filtered || Boolean(page?.data.length);

  return (
    <>
      <PageHeader
        title="Shipments"
        description="What all your providers say about each parcel."
        actions={any && !problem && <ExportMenu path={`${path}/export`} filter={query} />}
      />
      {any && <ShipmentSearch path={path} query={query} carriers={carriers} />}
      {any && <StatusFilter path={path} query={query} counts={counts} />}
      {problem && <Notice tone="bad">{problem}</Notice>}
      {leading
        .filter(({ data }) => data.length > 0)
        .map(({ view, title, query: leadingQuery, data, nextCursor }) => {
          const all = (
            <LinkButton size="sm" href={withQuery(path, leadingQuery)}>
              See all {shipmentCount(counts[view])}
            </LinkButton>
          );
          return (
            <Card key={view} flush title={title} actions={nextCursor && all}>
              <ShipmentTable {...shared} label={title} shipments={data} />
            </Card>
          );
        })}
      {page && (
        <Card flush title={any && !filtered && "All, most recently updated first"}>
          {page.data.length > 0 ? (
            <ShipmentTable {...shared} label="Shipments" shipments={page.data} />
          ) : (
            <NoShipments teamId={teamId} reference={query.search ?? query.reference} filtered={filtered} />
          )}
          <Pager nextCursor={page.nextCursor} />
        </Card>
      )}
    </>
  );
}
