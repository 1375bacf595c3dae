import { FILTER_NAMES, withQuery, type Filter } from "@/components/events/filter";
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
import { hasRole } from "@/lib/domain/enums";
import { loadOrExplain, queryValue, type TeamPageProps } from "@/lib/http/page";
import { getEventTypes, getNames } from "@/lib/services/events/choices";
import { SEARCH_RULE } from "@/lib/services/events/filter";
import { listEvents } from "@/lib/services/events/read";
import { revisionOf } from "@/lib/services/revision";
import { replay } from "../replays/actions";
import { resendSelection } from "./actions";

export const metadata = { title: "Events" };

const VIEWS = [
  { label: "All", status: undefined },
  { label: "Retrying", status: "retrying" },
  { label: "Dead letters", status: "failed" },
] as const;

export default async function EventsPage({ params, searchParams }: TeamPageProps) {
  const context = await requireTeam((await params).team);
  const query = await searchParams;
  const filter: Filter = Object.fromEntries(FILTER_NAMES.map((name) => [name, queryValue(query, name)]));
  const cursor = queryValue(query, "cursor");
  const [{ value: page, problem }, names, types] = await Promise.all([
    loadOrExplain(listEvents(context, { ...filter, cursor })),
    getNames(context, {}),
    getEventTypes(context, {}),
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
  const views = VIEWS.map(({ label, status }) => ({
    label,
    href: withQuery(path, { ...filter, status }),
    current: status === filter.status,
  }));
  return (
    <>
      <PageHeader title="Events" actions={actions} />
      <Tabs label="Views" tabs={views} />
      <FilterBar path={path} filter={filter} {...names} types={types} searchHint={SEARCH_RULE} />
      {page ? (
        <EventList
          path={path}
          page={page}
          filter={filter}
          names={names}
          revision={{ url: withQuery(`${path}/revision`, { ...filter, cursor }), rendered: revisionOf(page) }}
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
