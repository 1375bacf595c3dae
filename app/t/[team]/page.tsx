import { AutoRefresh } from "@/components/events/auto-refresh";
import { Attention } from "@/components/overview/attention";
import { Charts, RANGE_NAMES } from "@/components/overview/charts";
import { Checklist } from "@/components/overview/checklist";
import { FailuresCard } from "@/components/overview/failures";
import { Figures } from "@/components/overview/figures";
import { ConnectionHealth, DestinationHealth } from "@/components/overview/health";
import { ResendAllDialog } from "@/components/replays/resend-all-dialog";
import { ActionButton } from "@/components/ui/action-button";
import { LinkButton } from "@/components/ui/button";
import { Notice } from "@/components/ui/notice";
import { PageHeader } from "@/components/ui/page-header";
import { Tabs } from "@/components/ui/tabs";
import { requireTeam } from "@/lib/auth/session";
import { SECOND } from "@/lib/base/clock";
import { hasRole } from "@/lib/domain/enums";
import { loadOrExplain, queryValue, type TeamPageProps } from "@/lib/http/page";
import { listFailures } from "@/lib/services/failures/list";
import { getOverview } from "@/lib/services/overview/get";
import { RANGES, type Problem, type Range } from "@/lib/services/overview/view";
import { revisionOf } from "@/lib/services/revision";
import { acknowledge, resume } from "./actions";
import { replay } from "./replays/actions";

export const metadata = { title: "Overview" };

function Acknowledge({ teamId, problem: { kind, subjectId, acknowledged } }: { teamId: string; problem: Problem }) {
  return (
    <ActionButton
      size="sm"
      variant="ghost"
      title={acknowledged ? "Shows its banner again." : "Removes its banner for the whole team. Alerts do not change."}
      action={acknowledge.bind(null, teamId, { kind, subjectId, acknowledged: !acknowledged })}
    >
      {acknowledged ? "Undo" : "Acknowledge"}
    </ActionButton>
  );
}

function Fix({ teamId, problem: { kind, subjectId } }: { teamId: string; problem: Problem }) {
  if (kind === "destination_stopped") {
    return (
      <ActionButton size="sm" variant="primary" action={resume.bind(null, teamId, { id: subjectId })} done="Resumed.">
        Resume
      </ActionButton>
    );
  }
  if (kind !== "dead_letters") return null;
  return <ResendAllDialog destinationId={subjectId} replay={replay.bind(null, teamId)} />;
}

export default async function OverviewPage({ params, searchParams }: TeamPageProps) {
  const context = await requireTeam((await params).team);
  const { teamId } = context;
  const query = await searchParams;
  const input = {
    range: (queryValue(query, "range") ?? "24h") as Range,
    connectionsPage: Number(queryValue(query, "connectionsPage") ?? 1),
    destinationsPage: Number(queryValue(query, "destinationsPage") ?? 1),
  };
  const path = `/t/${teamId}`;
  const queryWith = (change: Partial<typeof input>) =>
    new URLSearchParams(
      Object.entries({ ...input, ...change }).flatMap(([name, value]) => (value === 1 ? [] : [[name, String(value)]])),
    );
  const hrefWith = (change: Partial<typeof input>) => `${path}?${queryWith(change)}`;

  const { value: overview, problem } = await loadOrExplain(getOverview(context, input));
  if (!overview) {
    return (
      <>
        <PageHeader title="Overview" />
        <Notice tone="bad" action={<LinkButton href={path}>Show the last 24 hours</LinkButton>}>
          {problem}
        </Notice>
      </>
    );
  }
  const { setup, connections, destinations } = overview;
  const failures = await listFailures(context, { limit: 3 });
  const canAct = hasRole(context.role, "member");
  const tabs = RANGES.map((range) => ({
    label: RANGE_NAMES[range],
    href: hrefWith({ range }),
    current: range === input.range,
  }));
  const showsTraffic = setup.delivery || setup.event;
  return (
    <>
      <PageHeader title="Overview" actions={showsTraffic && <Tabs label="Period" tabs={tabs} />} />
      <AutoRefresh
        revision={{ url: `${path}/revision?${queryWith({})}`, rendered: revisionOf(overview) }}
        everyMs={5 * SECOND}
      />
      <Attention
        attention={overview.attention}
        fixFor={(each) =>
          canAct && (
            <>
              <Fix teamId={teamId} problem={each} />
              <Acknowledge teamId={teamId} problem={each} />
            </>
          )
        }
      />
      <FailuresCard failures={failures} allHref={`${path}/failures`} />
      {!setup.delivery && <Checklist teamId={teamId} overview={overview} canAct={canAct} />}
      {showsTraffic && (
        <>
          <Figures teamId={teamId} overview={overview} />
          <Charts overview={overview} />
          {connections.total > 0 && (
            <ConnectionHealth
              teamId={teamId}
              list={connections}
              hrefOfPage={(page) => hrefWith({ connectionsPage: page })}
            />
          )}
          {destinations.total > 0 && (
            <DestinationHealth
              teamId={teamId}
              list={destinations}
              hrefOfPage={(page) => hrefWith({ destinationsPage: page })}
            />
          )}
        </>
      )}
    </>
  );
}
