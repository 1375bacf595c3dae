import { send } from "@/app/t/[team]/events/actions";
import { MembersOnly } from "@/components/destinations/members-only";
import { emptyDraft } from "@/components/routes/draft";
import { NothingToRoute } from "@/components/routes/nothing-to-route";
import { RouteEditor } from "@/components/routes/route-editor";
import { PageHeader } from "@/components/ui/page-header";
import { requireTeam } from "@/lib/auth/session";
import { hasRole } from "@/lib/domain/enums";
import { queryValue, type SearchParams, type TeamPageProps } from "@/lib/http/page";
import type { TeamContext } from "@/lib/services/context";
import { getRouteChoices } from "@/lib/services/routes/choices";
import { getChosenEvent } from "@/lib/services/routes/chosen-event";
import { create, preview } from "../actions";

export const metadata = { title: "Add a route" };

/** Returns the id to preselect: the only item if there is just one, or else the item that the URL names. */
const preselected = (list: { id: string }[], named: string | undefined) =>
  (list.length === 1 ? list[0] : list.find(({ id }) => id === named))?.id;

async function Editor({ context, query }: { context: TeamContext; query: SearchParams }) {
  const { teamId } = context;
  const base = `/t/${teamId}`;
  const choices = await getRouteChoices(context, {});
  const from = preselected(choices.connections, queryValue(query, "connectionId"));
  const to = preselected(choices.destinations, queryValue(query, "destinationId"));
  if (choices.connections.length === 0) return <NothingToRoute base={base} end="connection" />;
  if (choices.destinations.length === 0) return <NothingToRoute base={base} end="destination" connectionId={from} />;
  const taken = choices.routed.some((pair) => pair.connectionId === from && pair.destinationId === to);
  return (
    <RouteEditor
      base={base}
      choices={choices}
      initial={emptyDraft(from && !taken ? [from] : [], to ?? "")}
      event={await getChosenEvent(context, { eventId: queryValue(query, "eventId") })}
      send={send.bind(null, teamId)}
      save={create.bind(null, teamId)}
      preview={preview.bind(null, teamId)}
    />
  );
}

export default async function NewRoutePage({ params, searchParams }: TeamPageProps) {
  const context = await requireTeam((await params).team);
  return (
    <>
      <PageHeader
        title="Add a route"
        breadcrumbs={[{ label: "Routes", href: `/t/${context.teamId}/routes` }]}
        description="A route applies to events that arrive from now on. Next, you can send earlier ones too."
      />
      {hasRole(context.role, "member") ? (
        <Editor context={context} query={await searchParams} />
      ) : (
        <MembersOnly what="add a route" />
      )}
    </>
  );
}
