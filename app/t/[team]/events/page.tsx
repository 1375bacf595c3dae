import { withQuery } from "@/components/events/filter";
import { EventList } from "@/components/events/list/event-list";
import { ExportMenu } from "@/components/events/list/export-menu";
import { FilterBar } from "@/components/events/list/filter-bar";
import { NoEvents } from "@/components/events/list/no-events";
import { ReplayDialog } from "@/components/replays/replay-dialog";
import { LinkButton } from "@/components/ui/button";
import { Notice } from "@/components/ui/notice";
import { PageHeader } from "@/components/ui/page-header";
import { Tabs } from "@/components/ui/tabs";
import { requireTeam } from "@/lib/auth/session";
import { isAppError } from "@/lib/base/errors";
import { hasRole } from "@/lib/domain/enums";
import { loadOrExplain, queryValue, type SearchParams, type TeamPageProps } from "@/lib/http/page";
import type { TeamContext } from "@/lib/services/context";
import { getEventTypes, getNames } from "@/lib/services/events/choices";
import { listEventRows } from "@/lib/services/events/rows";
import { replay } from "../replays/actions";
import { resendSelection } from "./actions";
import { EventView, loadEvent } from "./event-view";
import { readListFilter } from "./list-filter";

export const metadata = { title: "Events" };

const VIEWS = [
  { label: "All", status: undefined, routed: undefined },
  { label: "Retrying", status: "retrying", routed: undefined },
  { label: "Dead letters", status: "failed", routed: undefined },
  { label: "Not routed", status: undefined, routed: false },
] as const;

/** Renders the event that the URL opens beside the list. One that is gone must not take the list with it. */
async function openedEvent(context: TeamContext, query: SearchParams) {
  const id = queryValue(query, "event");
  if (!id) return undefined;
  const loaded = await loadEvent(context, id, query).catch((error) => {
    if (!isAppError(error) || !["not_found", "invalid_input"].includes(error.code)) throw error;
  });
  const gone = <Notice title="This event is not here">It may have been erased, or removed by retention.</Notice>;
  return { id, content: loaded ? <EventView context={context} loaded={loaded} beside /> : gone };
}

export default async function EventsPage({ params, searchParams }: TeamPageProps) {
  const context = await requireTeam((await params).team);
  const query = await searchParams;
  const { shown, filter } = readListFilter(query, context.hub.clock());
  const cursor = queryValue(query, "cursor");
  const [{ value: page, problem }, names, types, opened] = await Promise.all([
    loadOrExplain(listEventRows(context, { ...filter, cursor })),
    getNames(context, {}),
    getEventTypes(context, {}),
    openedEvent(context, query),
  ]);
  const { teamId, role } = context;
  const base = `/t/${teamId}`;
  const path = `${base}/events`;

  const mayResend = hasRole(role, "member");
  const actions = page && page.data.length > 0 && (
    <>
      <ExportMenu path={`${path}/export`} filter={filter} />
      {mayResend && names.destinations.some(({ deleted }) => !deleted) && (
        <ReplayDialog
          filter={filter}
          names={names}
          replay={replay.bind(null, teamId)}
          replaysPath={`${base}/replays`}
        />
      )}
    </>
  );
  const views = VIEWS.map(({ label, status, routed }) => ({
    label,
    href: withQuery(path, { ...shown, status, routed }),
    current: status === filter.status && routed === filter.routed,
  }));
  return (
    <>
      <PageHeader title="Events" actions={actions} />
      <Tabs label="Views" tabs={views} />
      <FilterBar path={path} filter={shown} {...names} types={types} />
      {page ? (
        <EventList
          path={path}
          url={withQuery(path, { ...shown, cursor })}
          page={page}
          opened={opened}
          filter={filter}
          names={names}
          revision={{ url: withQuery(`${path}/revision`, { ...filter, cursor }), rendered: page.revision }}
          resend={mayResend ? resendSelection.bind(null, teamId) : undefined}
          empty={
            <NoEvents
              base={base}
              filter={filter}
              hasConnections={names.connections.length > 0}
              mayConnect={mayResend}
            />
          }
        />
      ) : (
        <Notice
          tone="bad"
          role="alert"
          title="These filters cannot be used"
          action={<LinkButton href={path}>Show all events</LinkButton>}
        >
          {problem}
        </Notice>
      )}
    </>
  );
}
