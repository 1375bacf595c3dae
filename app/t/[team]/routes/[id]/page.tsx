import Link from "next/link";
import { send } from "@/app/t/[team]/events/actions";
import { replay } from "@/app/t/[team]/replays/actions";
import { AutoRefresh } from "@/components/events/auto-refresh";
import { ChosenEventNotice } from "@/components/routes/chosen-event-notice";
import { draftOf } from "@/components/routes/draft";
import { RouteEditor } from "@/components/routes/route-editor";
import { RouteSummary } from "@/components/routes/route-summary";
import { ActionButton } from "@/components/ui/action-button";
import { LinkButton } from "@/components/ui/button";
import { PageHeader } from "@/components/ui/page-header";
import { requireTeam } from "@/lib/auth/session";
import { SECOND } from "@/lib/base/clock";
import { hasRole } from "@/lib/domain/enums";
import { load, queryValue, type TeamPageProps } from "@/lib/http/page";
import { revisionOf } from "@/lib/services/revision";
import { getRouteChoices } from "@/lib/services/routes/choices";
import { getChosenEvent } from "@/lib/services/routes/chosen-event";
import { getRoute } from "@/lib/services/routes/read";
import { preview, remove, update } from "../actions";

export const metadata = { title: "Route" };

const DELETING = {
  title: "Delete this route?",
  body: "New events are no longer sent along this route. Deliveries that it has already created are still sent.",
  label: "Delete route",
};

export default async function RoutePage({ params, searchParams }: TeamPageProps<"id">) {
  const { team, id } = await params;
  const context = await requireTeam(team);
  const route = await load(getRoute(context, { id }));
  const { connectionId, connectionName, destinationId, destinationName } = route;
  const { teamId } = context;
  const base = `/t/${teamId}`;
  const isMember = hasRole(context.role, "member");
  const eventId = queryValue(await searchParams, "eventId");
  const found = await getChosenEvent(context, { eventId, destinationId });
  const event = found?.connectionId === connectionId ? found : undefined;
  const revision = event && { url: `${base}/routes/${id}/revision?eventId=${event.id}`, rendered: revisionOf([event]) };
  const link = (path: string, words: string) => (
    <Link href={base + path} prefetch={false} className="link">
      {words}
    </Link>
  );
  return (
    <>
      <PageHeader
        title={`${connectionName} to ${destinationName}`}
        breadcrumbs={[{ label: "Routes", href: `${base}/routes` }]}
        description={
          <>
            Open the {link(`/connections/${connectionId}`, "connection")} or the{" "}
            {link(`/destinations/${destinationId}`, "destination")}.
          </>
        }
        actions={
          <>
            <LinkButton href={`${base}/events?connectionId=${connectionId}&destinationId=${destinationId}`}>
              View events
            </LinkButton>
            {isMember && (
              <ActionButton variant="danger" action={remove.bind(null, teamId, { id })} confirm={DELETING}>
                Delete
              </ActionButton>
            )}
          </>
        }
      />
      {revision && <AutoRefresh revision={revision} everyMs={2 * SECOND} />}
      {isMember && eventId && <ChosenEventNotice base={base} event={event} />}
      {isMember ? (
        <RouteEditor
          id={id}
          base={base}
          choices={await getRouteChoices(context, {})}
          initial={draftOf(route)}
          event={event}
          send={send.bind(null, teamId)}
          replay={replay.bind(null, teamId)}
          save={update.bind(null, teamId)}
          preview={preview.bind(null, teamId)}
        />
      ) : (
        <RouteSummary route={route} />
      )}
    </>
  );
}
