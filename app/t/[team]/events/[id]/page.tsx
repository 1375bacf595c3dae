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
import { requireTeam } from "@/lib/auth/session";
import { SECOND } from "@/lib/base/clock";
import { hasRole } from "@/lib/domain/enums";
import { load, queryValue, type TeamPageProps } from "@/lib/http/page";
import { SEARCH_CAP } from "@/lib/services/events/filter";
import { getEventPage } from "@/lib/services/events/page";
import { cancel, erase, release, resend, send } from "../actions";

export const metadata = { title: "Event" };

const ERASE = {
  title: "Erase this event?",
  body: "Its body and headers, its deliveries and their attempts, its kept duplicates, and all data derived from it are permanently removed. Hookyard cannot erase the copies that destinations have already received.",
  label: "Erase permanently",
};

export default async function EventPage({ params, searchParams }: TeamPageProps<"id">) {
  const { team, id } = await params;
  const context = await requireTeam(team);
  const query = await searchParams;
  const allAttempts = queryValue(query, "attempts") === "all";
  const duplicatesCursor = queryValue(query, "duplicates");
  const page = await load(getEventPage(context, { id, allAttempts, duplicatesCursor }));
  const { event, deliveries, bodyBase64 } = page;
  const base = `/t/${team}`;
  const path = `${base}/events/${event.id}`;

  const actions = hasRole(context.role, "member")
    ? { resend: resend.bind(null, team), cancel: cancel.bind(null, team), send: send.bind(null, team) }
    : undefined;
  const otherDestinations = page.destinations.filter(
    (one) => !one.deleted && !deliveries.some(({ destinationId }) => destinationId === one.id),
  );
  const waits = deliveries.flatMap(({ waiting }) => waiting?.reason ?? []);
  const imminent = waits.includes("sending") || waits.includes("turn");
  return (
    <>
      <PageHeader
        title={event.type}
        breadcrumbs={[{ label: "Events", href: `${base}/events` }]}
        badge={
          <span className="flex gap-1.5">
            {event.kind !== "alert" && event.verification !== null && <StatusBadge status="verified" />}
            <EventMarks event={event} />
          </span>
        }
        description={
          <span className="flex items-center gap-1 font-mono text-xs">
            {event.id} <CopyButton value={event.id} label="Copy the id" />
          </span>
        }
        actions={
          <>
            <CurlDialog event={event} base64={bodyBase64} />
            {actions && otherDestinations.length > 0 && (
              <SendDialog eventId={event.id} destinations={otherDestinations} send={actions.send} />
            )}
            {hasRole(context.role, "admin") && (
              <ActionButton variant="danger" action={erase.bind(null, team, { id })} confirm={ERASE}>
                <Trash2 aria-hidden /> Erase
              </ActionButton>
            )}
          </>
        }
      />
      {waits.length > 0 && (
        <AutoRefresh
          revision={{ url: `${path}/revision`, rendered: page.revision }}
          everyMs={(imminent ? 1 : 3) * SECOND}
        />
      )}
      <Deliveries base={base} page={page} allAttempts={allAttempts} actions={actions} />
      <KeptDuplicates
        path={path}
        page={page}
        release={actions && ((duplicateId) => release.bind(null, team, { id, duplicateId }))}
      />
      {event.searchCapped && <Notice title="Search may miss this event">{SEARCH_CAP}</Notice>}
      <div className="grid items-start gap-5 xl:grid-cols-[minmax(0,1fr)_24rem]">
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
    </>
  );
}
