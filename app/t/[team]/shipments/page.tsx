import { Package, SearchX } from "lucide-react";
import { shipmentCount, ShipmentSearch, StatusFilter } from "@/components/shipments/filters";
import { ShipmentTable } from "@/components/shipments/table";
import { LinkButton } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { EmptyState } from "@/components/ui/empty-state";
import { Notice } from "@/components/ui/notice";
import { PageHeader } from "@/components/ui/page-header";
import { Pager } from "@/components/ui/pager";
import { requireTeam } from "@/lib/auth/session";
import { SILENT_AFTER_DAYS } from "@/lib/domain/shipment-silence";
import type { ShipmentStatus } from "@/lib/domain/shipments";
import { loadOrExplain, queryValue, type TeamPageProps } from "@/lib/http/page";
import { providerName } from "@/lib/providers";
import { countShipments } from "@/lib/services/shipments/count";
import { listShipments } from "@/lib/services/shipments/list";

export const metadata = { title: "Shipments" };

const LEADING = [
  { view: "exception", title: "Exceptions", query: "status=exception", filter: { status: "exception" } },
  {
    view: "silent",
    title: `Silent for over ${SILENT_AFTER_DAYS} days`,
    query: "silent=true",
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
        Give the whole tracking number or order reference, as the vendor writes it.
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
      Connect a carrier or a tracking service, and each parcel that it reports on appears here. Test events are not
      included.
    </EmptyState>
  );
}

export default async function ShipmentsPage({ params, searchParams }: TeamPageProps) {
  const context = await requireTeam((await params).team);
  const { teamId } = context;
  const query = await searchParams;
  const path = `/t/${teamId}/shipments`;
  const filter = {
    reference: queryValue(query, "reference")?.trim() || undefined,
    status: queryValue(query, "status") as ShipmentStatus | undefined,
    silent: queryValue(query, "silent") === "true",
    cursor: queryValue(query, "cursor"),
  };
  const filtered = Object.values(filter).some(Boolean);
  const leadingViews = filtered ? [] : LEADING;
  const [counts, { value: page, problem }, leading] = await Promise.all([
    countShipments(context, {}),
    loadOrExplain(listShipments(context, filter)),
    Promise.all(
      leadingViews.map(async (each) => ({ ...each, ...(await listShipments(context, { ...each.filter, limit: 5 })) })),
    ),
  ]);
  const current = filter.silent ? "silent" : (filter.status ?? (filter.reference ? undefined : "all"));
  const shared = { teamId, providerName };
  const any = filtered || Boolean(page?.data.length);

  return (
    <>
      <PageHeader
        title="Shipments"
        description="What all your providers say about each parcel."
        actions={any && <ShipmentSearch path={path} reference={filter.reference} />}
      />
      {any && <StatusFilter path={path} counts={counts} current={current} />}
      {problem && <Notice tone="bad">{problem}</Notice>}
      {leading
        .filter(({ data }) => data.length > 0)
        .map(({ view, title, query, data, nextCursor }) => {
          const all = (
            <LinkButton size="sm" href={`${path}?${query}`}>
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
            <NoShipments teamId={teamId} reference={filter.reference} filtered={filtered} />
          )}
          <Pager nextCursor={page.nextCursor} />
        </Card>
      )}
    </>
  );
}
