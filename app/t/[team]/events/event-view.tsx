import { Trash2 } from "lucide-react";
import { AutoRefresh } from "@/components/events/auto-refresh";
import { BodyViewer } from "@/components/events/body/body-viewer";
import { CurlDialog } from "@/components/events/body/curl-dialog";
import { Arrival } from "@/components/events/detail/arrival";
import { Deliveries } from "@/components/events/detail/deliveries";
import { HeaderList } from "@/components/events/detail/header-list";
import { KeptDuplicates } from "@/components/events/detail/kept-duplicates";
import { SendDialog } from "@/components/events/detail/send-dialog";
import { EventMarks } from "@/components/events/marks";
import { ActionButton } from "@/components/ui/action-button";
import { StatusBadge } from "@/components/ui/badge";
import { Card } from "@/components/ui/card";
import { CopyButton } from "@/components/ui/copy";
import { Notice } from "@/components/ui/notice";
import { PageHeader } from "@/components/ui/page-header";
import { SECOND } from "@/lib/base/clock";
import { hasRole } from "@/lib/domain/enums";
import type { References } from "@/lib/events/references";
import { queryValue, type SearchParams } from "@/lib/http/page";
import type { TeamContext } from "@/lib/services/context";
import { SEARCH_CAP } from "@/lib/services/events/filter";
import { getEventPage } from "@/lib/services/events/page";
import { getEventRouting } from "@/lib/services/events/routing";
import { cancel, erase, release, resend, send } from "./actions";

const ERASE = {
  title: "Erase this event?",
  body: "Its body and headers, its deliveries and their attempts, its kept duplicates, and all data derived from it are permanently removed. Hookyard cannot erase the copies that destinations have already received.",
  label: "Erase permanently",
};

/** Loads all that `EventView` shows. */
export async function loadEvent(context: TeamContext, id: string, query: SearchParams) {
  const allAttempts = queryValue(query, "attempts") === "all";
  // A search links to one duplicate. It is then listed first, however many newer ones there are.
  const foundDuplicateId = queryValue(query, "duplicate");
  const duplicatesCursor = queryValue(query, "duplicates");
  const page = await getEventPage(context, { id, allAttempts, duplicatesCursor, foundDuplicateId });
  return { page, allAttempts, foundDuplicateId, ...(await getEventRouting(context, { id })) };
}

function Identity({ id, references }: { id: string; references: References }) {
  const { orderReference, trackingNumber } = references;
  const reference = (label: string, value: string | null) =>
    value && (
      <span>
        {label} <span className="font-medium text-ink">{value}</span>
      </span>
    );
  return (
    <div className="flex flex-wrap items-center gap-x-4 text-muted">
      {reference("Order", orderReference)}
      {reference("Tracking number", trackingNumber)}
      <span className="flex items-center gap-1 font-mono text-xs">
        {id} <CopyButton value={id} label="Copy the id" />
      </span>
    </div>
  );
}

interface Props {
  context: TeamContext;
  loaded: Awaited<ReturnType<typeof loadEvent>>;
  /** True when it is shown beside the list, and not as a page of its own. */
  beside?: boolean;
}

/** An event with what became of it: first why it did not arrive and how to fix that, then the request itself. */
export function EventView({ context: { teamId, role }, loaded, beside }: Props) {
  const { page, allAttempts, foundDuplicateId, references, routes } = loaded;
  const { event, deliveries, bodyBase64 } = page;
  const { id } = event;
  const base = `/t/${teamId}`;
  const path = `${base}/events/${id}`;

  const actions = hasRole(role, "member")
    ? { resend: resend.bind(null, teamId), cancel: cancel.bind(null, teamId), send: send.bind(null, teamId) }
    : undefined;
  const otherDestinations = page.destinations.filter(
    (one) => !one.deleted && !deliveries.some(({ destinationId }) => destinationId === one.id),
  );
  const waits = deliveries.flatMap(({ waiting }) => waiting?.reason ?? []);
  const imminent = waits.includes("sending") || waits.includes("turn");

  const badges = (
    <span className="flex flex-wrap gap-1.5">
      {event.kind !== "alert" && event.verification !== null && <StatusBadge status="verified" />}
      <EventMarks event={event} />
    </span>
  );
  const identity = <Identity id={id} references={references} />;
  const buttons = (
    <>
      <CurlDialog event={event} base64={bodyBase64} />
      {actions && otherDestinations.length > 0 && (
        <SendDialog eventId={id} destinations={otherDestinations} send={actions.send} />
      )}
      {hasRole(role, "admin") && (
        <ActionButton variant="danger" action={erase.bind(null, teamId, { id })} confirm={ERASE}>
          <Trash2 aria-hidden /> Erase
        </ActionButton>
      )}
    </>
  );
  const duplicates = (
    <KeptDuplicates
      path={path}
      page={page}
      foundId={foundDuplicateId}
      release={actions && ((duplicateId) => release.bind(null, teamId, { id, duplicateId }))}
    />
  );
  return (
    <div className="@container space-y-5">
      {beside ? (
        <div className="wrap-anywhere">
          <div className="flex flex-wrap items-center gap-x-3">
            <h2 className="text-base font-semibold">{event.type}</h2> {badges}
          </div>
          {identity}
        </div>
      ) : (
        <PageHeader
          title={event.type}
          breadcrumbs={[{ label: "Events", href: `${base}/events` }]}
          badge={badges}
          description={identity}
          actions={buttons}
        />
      )}
      {waits.length > 0 && (
        <AutoRefresh
          revision={{ url: `${path}/revision`, rendered: page.revision }}
          everyMs={(imminent ? 1 : 3) * SECOND}
        />
      )}
      {foundDuplicateId && duplicates}
      <Deliveries base={base} page={page} routes={routes} allAttempts={allAttempts} actions={actions} />
      {!foundDuplicateId && duplicates}
      {event.searchCapped && <Notice title="Search may miss this event">{SEARCH_CAP}</Notice>}
      <div className="grid items-start gap-5 @4xl:grid-cols-[minmax(0,1fr)_24rem]">
        <BodyViewer
          url={`${path}/body`}
          size={event.size}
          contentType={event.headers["content-type"] ?? ""}
          base64={bodyBase64}
        />
        <div className="min-w-0 space-y-5">
          <Arrival base={base} page={page} />
          <Card title="Headers">
            <HeaderList headers={event.headers} hidden={event.hiddenHeaders} />
          </Card>
        </div>
      </div>
      {beside && <div className="flex flex-wrap gap-2">{buttons}</div>}
    </div>
  );
}
